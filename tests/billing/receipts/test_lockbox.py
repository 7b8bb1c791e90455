from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.models import PaymentBatch, Receipt
from billing.rules.scan_lines import ScanLine, write_scan_line
from tests.billing.receipts.kit import BANK_ACCOUNT, ROUTING, bai, by_day, check, load, paid
from tests.office import RATE_20

DAY = "2026-02-12"


def test_the_public_samples_load(office, samples):
    account, file = office.open(account="CE554"), samples / "lockbox/test_lockbox.bai"

    assert "has no checks" in office.run("lockbox", samples / "lockbox/test_empty_lockbox.bai")
    assert "1 check for $7,000.00. Credited: $7,000.00" in office.run("lockbox", file)
    assert office.run("lockbox", file) == "Passed over: 1 check loaded before.\n"
    assert paid(account) == [("180", 7000)]
    assert by_day(office, "cash") == {"2016-05-23": 7000}


def test_every_check_is_credited_or_held_and_sending_it_again_adds_nothing(office):
    office.price()
    one, two = office.open(account="100001"), office.open(account="100002")
    office.open(account="900", **RATE_20)
    office.read_and_bill(one, {"2026-02-04": 1100})
    bill = one.bills.get().pk
    first = [
        check(10, write_scan_line(ScanLine(one.pk, bill, Decimal(99)))),
        check(10, "0000100002", bank="0000004321", payer="LEE SAMPLE"),
        check(70, "100001 30.00", "100002 25.00", "100003 15.00", number=52),
    ]
    second = [
        check(200, "900", number=7),
        check(400, write_scan_line(ScanLine(two.pk, bill, Decimal(400))), number=8),
        check(0, number=9),
    ]
    with pytest.raises(CommandError, match=r"Lockbox 4100 is new.*--utility"):
        load(office, first, second)
    with pytest.raises(CommandError, match="dated in the future"):
        load(office, first, day="2099-01-01")
    broken = office.file(bai(first, second).replace("\n9", "\n91"))
    with pytest.raises(CommandError, match="file trailer"):
        office.run("lockbox", broken)
    preview = load(office, first, second, options=["--utility", "ohio-gas", "--dry-run"])
    assert not PaymentBatch.objects.exists()

    done = load(office, first, second, options=["--utility", "ohio-gas"])

    assert preview == f"{done}Nothing was changed.\n"
    assert "5 checks for $690.00. Credited: $75.00. To suspense: $615.00." in done
    for said in ("no account 100003", "(CAD)", "no bill of ours", "item 3 is for no money"):
        assert said in office.messages
    assert "6 checks loaded before" in load(office, first, second)
    assert "3 checks loaded before" in load(office, first[::-1], [check(1, "900")], first=5)
    assert paid(one) == [("1001", 10), ("52", 30)]
    assert paid(two) == [("1001", 10), ("52", 25)]
    assert (by_day(office, "cash"), by_day(office, "suspense")) == ({DAY: 691}, {DAY: -616})
    assert sum(Decimal(row["amount"]) for row in office.export("receipts")) == 691
    stored = str([list(model.objects.values()) for model in (Receipt, PaymentBatch)])
    assert ROUTING not in stored
    assert BANK_ACCOUNT not in stored


def test_a_number_that_comes_again_is_neither_lost_nor_doubled(office):
    account = office.open(account="100001")
    usual = check(50, "100001")
    load(office, [usual, check(60, "100001"), check(50, "100001", bank="0000009999")])
    load(office, [check(50, "100001", written="031026")], day="2026-03-12")
    assert paid(account) == [("1001", 50), ("1001/2", 60), ("1001/3", 50), ("1001/4", 50)]

    assert "To suspense: $50.00" in load(office, [usual], day="2026-02-13")
    assert "may repeat a check of 2026-02-12, in lockbox 4100, batch 1" in office.messages

    corrected = [usual, check(66, "100001"), check(5, "100001", number=3)]
    said = load(office, corrected)
    assert "Credited: $5.00. To suspense: $66.00.\nPassed over: 1 check" in said
    assert "has come before with other checks" in office.messages

    twice = check(7, "100001", number=4)
    assert "Credited: $7.00. To suspense: $14.00" in load(office, [twice, twice], [twice], first=8)
    assert "3 checks loaded before" in load(office, [twice, twice], [twice], first=8)


def test_a_check_that_a_clerk_keyed_is_not_credited_twice(office):
    one, two = office.open(account="100001"), office.open(account="100002")
    office.pay(one, "2026-02-10", 50, "001001")
    office.pay(one, "2026-02-10", 90, "77")

    said = load(office, [check(50, "100001"), check(90, "100001 40.00", "100002 50.00", number=77)])

    assert "Credited: $0.00. To suspense: $90.00. Keyed before, and not credited again: $50" in said
    assert (paid(one), paid(two)) == ([("001001", 50), ("77", 90)], [])


def test_a_longer_file_takes_no_more_queries(office):
    office.load("accounts", [office.account_row(account=f"7{n:05}") for n in range(60)])
    counts = []
    for size, day in ((4, "2026-02-12"), (120, "2026-03-12")):
        checks = [check(9, f"{7 + n % 2}{n // 2:05}", number=n + 1) for n in range(size)]
        with CaptureQueriesContext(connection) as queries:
            said = load(office, checks, day=day, options=["--utility", "ohio-gas"])
        assert f"Credited: ${size * 9 // 2}.00" in said
        counts.append(len(queries))
    assert counts[1] <= counts[0] + 2


def test_a_table_sends_unknown_accounts_to_suspense_only_when_asked(office):
    known = office.open(account="1")
    rows = [{"account": n, "date": DAY, "amount": 20, "reference": "1001"} for n in ("1", "2", "")]
    with pytest.raises(CommandError, match="2 bad"):
        office.load("payments", rows)
    assert "Unknown account 2" in office.messages
    office.load("payments", rows, "--skip-bad", "--dry-run")
    assert "--suspense would keep it" in office.messages

    keep = ("--suspense", "ohio-gas")
    assert office.load("payments", rows, *keep).startswith("3 added")
    late, other = office.open(account="2"), office.open(account="3")
    assert office.load("payments", rows, *keep).startswith("0 added, 3 loaded before")
    with pytest.raises(CommandError):
        office.load("payments", [rows[1] | {"account": "3"}])
    assert "which an earlier load sent to suspense" in office.messages
    assert (paid(known), paid(late), paid(other)) == ([("1001", 20)], [], [])
    assert (by_day(office, "cash"), by_day(office, "suspense")) == ({DAY: 60}, {DAY: -40})
