"""One-time debits, from their authorization to the bank's answer."""

from decimal import Decimal

import achkit
import pytest
from django.core.management import CommandError
from django.db import IntegrityError, connection, transaction

from accounts.models import Alert
from billing.models import BankResponse, Debit, DebitEntry, DebitFile
from billing.operations.debits.bank_accounts import remove_bank_account, unblock_bank_account
from billing.operations.debits.cancelling import cancel_debit
from billing.operations.debits.filing import content_of
from billing.operations.debits.returning import return_debit
from billing.queries.debits.register import CHECKS
from billing.queries.debits.standing import autopay_of
from billing.rules.debits.banks import BankKind
from common.models import Message
from common.refusals import Refusal
from tariffs.models import Utility
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.billing import debits_kit as kit
from tests.billing.debits_kit import NUMBER, answer, debits, entries_in, file_on, pay
from tests.journeys.money import billed
from tests.office import by_clerk, on
from tests.orders.arrears import under_order
from tests.orders.kit import at, open_orders

BILL = ohio_bill(100)
WHY = {"reason": "The customer rang"}


@pytest.fixture
def account(office):
    kit.originate()
    return billed(office, 100)


def everything_stored():
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        return str([cursor.execute(f"SELECT * FROM {each}").fetchall() for each in tables])


def test_bank_debit_is_off_until_set_up_and_only_for_dollars(office):
    with pytest.raises(Refusal, match="not taking payments"):
        pay(office.open(), 10, "2026-02-10")
    with pytest.raises(CommandError, match="not set up"):
        office.run("ach_file", office.folder)
    with pytest.raises(Refusal, match=r"(?s)bills in CAD.*routing number.*company ID"):
        kit.originate(Utility.objects.get(currency="CAD"), bank_routing="123456789", company_id="1")


def test_a_debit_for_today_counts_at_once_and_can_be_cancelled_until_filed(office, account):
    first = pay(account, BILL, "2026-02-10")
    assert office.balance(account) == 0
    for _ in range(2):
        cancel_debit(first, **WHY, **by_clerk("2026-02-10"))
    assert office.balance(account) == BILL
    assert first.authorization.revoked_date == on("2026-02-10")

    second = pay(account, BILL, "2026-02-10")
    file = file_on("2026-02-10")

    assert debits(account) == [("cancelled", BILL), ("filed", BILL)]
    assert (file.count, file.total, file_on("2026-02-10")) == (1, BILL, None)
    with pytest.raises(Refusal, match="too late"):
        cancel_debit(second, **WHY, **by_clerk("2026-02-10"))
    with pytest.raises(IntegrityError), transaction.atomic():
        DebitEntry.objects.create(debit=second, file=file, serial=99, trace="1")
    mail = Message.objects.get(key=f"debit:{second.authorization_id}:")
    assert "I authorize Ohio Gas" in mail.body
    assert f"Checking ending in 1234; Routing number: 123456780; Amount: ${BILL}" in mail.body
    assert account.bank_accounts.count() == 1
    assert NUMBER not in everything_stored()


def test_a_debit_for_today_stops_a_shut_off_and_one_for_later_does_not(office):
    kit.originate()
    account, order = under_order(office)
    pay(account, BILL, "2026-07-06", day="2026-07-08")
    assert open_orders(account) == [order.kind]

    pay(account, BILL, "2026-07-06")

    assert open_orders(account) == []


def test_a_scheduled_debit_is_never_late_nor_drawn_early(office, account):
    with pytest.raises(Refusal, match=r"(?s)far more than you owe.*today to Feb 20"):
        pay(account, BILL * 100, "2026-02-10", day="2026-02-21")
    pay(account, 30, "2026-02-10", day="2026-02-15")
    pay(account, BILL - 30, "2026-02-10", day="2026-02-20")
    pay(account, 7, "2026-02-10", day="2026-02-12", number="7777")
    remove_bank_account(account.bank_accounts.get(last_four="7777"), **by_clerk("2026-02-10"))
    assert (file_on("2026-02-12"), office.balance(account)) == (None, BILL)

    # The 15th is a Sunday, and the banks are shut on the Monday.
    assert file_on("2026-02-13").effective_date == on("2026-02-17")
    office.daily("2026-02-25")

    assert debits(account) == [("filed", 30), ("paid", BILL - 30), ("cancelled", 7)]
    assert [str(e.date) for e in account.payments.order_by("pk")] == ["2026-02-13", "2026-02-20"]
    assert office.balance(account) == 0
    assert Alert.objects.get().topic == "Bank debits have not been sent"


def test_files_are_written_once_and_again_byte_for_byte(office, account, time_machine):
    time_machine.move_to(at("2026-02-10"))
    pay(account, 10, "2026-02-10", holder="<script>\nalert(1)", kind=BankKind.SAVINGS)
    pay(account, 20, "2026-02-10", online=False)
    pay(account, 30, "2026-02-10", kind=BankKind.BUSINESS_CHECKING)
    unwritten = file_on("2026-02-10")
    pay(account, 40, "2026-02-10")

    first, second = map(office.folder.joinpath, office.run("ach_file", office.folder).split())
    assert office.run("ach_file", office.folder) == ""

    files = [achkit.parse(each.read_text()) for each in (first, second)]
    assert all(achkit.validate(each.read_text())["ok"] for each in (first, second))
    assert [each["file_id_modifier"] for each in files] == ["A", "B"]
    assert [
        (batch["sec"], e["txn_code"], e["amount_cents"], e["account"], e["trace_number"][-2:])
        for file in files
        for batch in file["batches"]
        for e in batch["entries"]
    ] == [
        ("CCD", 27, 3000, NUMBER, "01"),
        ("PPD", 27, 2000, NUMBER, "02"),
        ("WEB", 37, 1000, NUMBER, "03"),
        ("WEB", 27, 4000, NUMBER, "04"),
    ]
    sent = first.read_bytes()
    first.unlink()
    kit.originate(company_name="Renamed")
    office.run("ach_file", office.folder, "--again", unwritten.pk)
    assert first.read_bytes() == sent == content_of(DebitFile.objects.earliest("pk"))
    assert [row["entry_class"] for row in office.export("debits")] == ["WEB", "PPD", "CCD", "WEB"]

    with transaction.atomic():
        Debit.objects.filter(amount=40).update(amount=Decimal(39))
        assert len([fault for check in CHECKS.values() for fault in check()]) == 2
        transaction.set_rollback(True)


@pytest.mark.parametrize(
    ("code", "fee", "keeps_autopay", "is_blocked"),
    [
        ("R01", with_ohio_tax(20), True, False),
        ("R02", 0, False, True),
        ("R08", 0, False, False),
    ],
)
def test_a_return_does_what_its_code_calls_for_once(
    office, account, time_machine, code, fee, keeps_autopay, is_blocked
):
    time_machine.move_to(at("2026-02-12"))
    pay(account, BILL, "2026-02-10")
    kit.enrol(account, "2026-02-10")
    (entry,) = entries_in(file_on("2026-02-10"))
    pay(account, 5, "2026-02-11")
    file = office.file(answer(entry, code))

    assert office.run("ach_returns", file) == "Returns applied: 1.\n"
    assert office.run("ach_returns", file) == "Read before: 1.\n"
    office.run("ach_returns", office.file(answer(entry, "R09")))

    assert office.balance(account) == BILL + fee - (0 if is_blocked else 5)
    assert bool(autopay_of(account)) is keeps_autopay
    assert code in str(account.notices.get(kind="debit-returned").stored_blocks)
    if is_blocked:
        bank = account.bank_accounts.get()
        remove_bank_account(bank, **by_clerk("2026-02-12"))
        with pytest.raises(Refusal, match="has refused our debits"):
            kit.bank_for(account, "555-000 98761234", BankKind.SAVINGS)
        unblock_bank_account(bank, **WHY, actor="clerk")
        assert kit.bank_for(account) == bank


def test_changes_and_entries_that_fit_nothing(office, account, time_machine):
    time_machine.move_to(at("2026-02-12"))
    debit = pay(account, 50, "2026-02-10")
    (entry,) = entries_in(file_on("2026-02-10"))
    unnamed = entry.replace(debit.reference, " " * len(debit.reference))
    file = office.file(
        answer(unnamed, "C07", f"{kit.OTHER_ROUTING}{'88880000':17}37")
        + answer(unnamed.replace(NUMBER, "9" * len(NUMBER)), "C01", "1111")
        + answer(entry, "C02", "123456789")
        + answer(entry.replace("0000005000", "0000004000"), "R01")
    )

    assert office.run("ach_returns", file) == "Changes applied: 1. Kept for staff: 3.\n"
    assert office.run("ach_returns", file) == "Read before: 4.\n"
    assert (BankResponse.objects.count(), Alert.objects.count()) == (4, 3)
    assert office.balance(account) == BILL - 50
    kit.pay_by_debit(account.bank_accounts.get(), Decimal(1), kit.consent("2026-02-12"))
    assert entries_in(file_on("2026-02-12"))[0].startswith(f"637{kit.OTHER_ROUTING}88880000 ")
    assert "88880000" not in everything_stored()

    # Staff entered the return by hand before its file came, with the number as it was sent.
    return_debit(debit, "R06", **by_clerk("2026-02-12"))
    assert office.run("ach_returns", office.file(answer(entry, "R01"))) == "Returns applied: 1.\n"
    assert office.balance(account) == BILL - 1


def test_the_public_samples_are_kept_and_alerted(office, samples):
    said = [office.run("ach_returns", each) for each in sorted((samples / "ach").iterdir())]

    assert said == [
        "Kept for staff: 1.\n",
        "Neither returns nor changes: 1.\n",
        "Kept for staff: 2.\n",
        "Read before: 1.\n",
    ]
    assert Alert.objects.count() == 3
