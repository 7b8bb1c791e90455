"""Bank numbers and days, and NACHA files both ways. achkit is the outside check."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import achkit
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from billing.rules.debits import amounts, banks, nacha
from billing.rules.debits.banks import EntryClass
from billing.rules.debits.codes import Correction, correction_in
from billing.rules.debits.reading import read_file
from common.refusals import Refusal
from tests.billing.debits_kit import NUMBER, OTHER_ROUTING, ROUTING, answer
from tests.office import on

SENDER = nacha.Sender(ROUTING, "Example Bank", "1000000001", "1000000001", "Example Gas")
USUAL = nacha.Instruction(
    entry_class=EntryClass.WEB,
    routing_number=OTHER_ROUTING,
    account_number=NUMBER,
    is_savings=False,
    amount=Decimal("85.12"),
    reference="ACH00000007",
    name="Pat Example",
    is_recurring=False,
    trace="123456780000001",
)


def written(*instructions):
    created = datetime.fromisoformat("2026-03-10 09:05")
    return nacha.write_file(
        SENDER, instructions, created=created, modifier="B", effective=date(2026, 3, 11)
    )


def test_every_field_is_where_the_format_puts_it():
    header, batch, entry, batch_control, control, *filler = written(USUAL).splitlines()

    assert (
        header == f"101 12345678010000000012603100905B094101{'EXAMPLE BANK':23}{'EXAMPLE GAS':31}"
    )
    assert batch == f"5225{'EXAMPLE GAS':36}1000000001WEB{'GAS BILL':16}260311   1123456780000001"
    assert entry == (
        f"627011000015{NUMBER:17}0000008512{'ACH00000007':15}{'PAT EXAMPLE':22}S 0123456780000001"
    )
    totals = "0001100001" + "000000008512" + "000000000000"
    assert batch_control == f"8225000001{totals}{'1000000001':35}123456780000001"
    assert control == f"900000100000100000001{totals:73}"
    assert filler == ["9" * 94] * 5


@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.sampled_from(EntryClass), st.text(), st.integers(1, 10**9), st.booleans()),
        min_size=1,
        max_size=18,
    )
)
def test_achkit_accepts_any_file_and_we_read_it_back(rows):
    text = written(
        *(
            replace(USUAL, entry_class=kind, name=name, amount=Decimal(cents) / 100, is_savings=s)
            for kind, name, cents, s in rows
        )
    )

    assert achkit.validate(text) == {"ok": True, "errors": []}
    assert sum(e.amount for e in read_file(text.encode("ascii"))) * 100 == sum(r[2] for r in rows)


def test_an_entry_hash_keeps_its_last_ten_digits():
    assert achkit.validate(written(*[replace(USUAL, routing_number=ROUTING)] * 900))["ok"]


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("<script>alert(1)</script>", "SCRIPT ALERT 1 SCRIPT"),
        ("Pat\r\n9000001\x00\u2028X", "PAT 9000001 X"),
        ("María-José Ångström", "MARIA-JOSE ANGSTROM"),
        ("Søren O’Weiß", "SOREN O'WEISS"),
        ("王", "CUSTOMER"),
    ],
)
def test_a_name_cannot_break_its_record(name, safe):
    assert written(replace(USUAL, name=name)).splitlines()[2][54:76] == f"{safe:22}"


def test_a_sum_too_wide_for_its_field_is_refused():
    with pytest.raises(Refusal, match="too large"):
        written(replace(USUAL, amount=Decimal(100_000_000)))


def test_trace_numbers_come_round_and_are_never_zero():
    traces = [nacha.trace_number(ROUTING, serial)[8:] for serial in (1, 9_999_999, 10_000_000)]

    assert traces == ["0000001", "9999999", "0000001"]


def test_any_one_wrong_digit_in_a_routing_number_is_caught():
    slips = {ROUTING[:at] + d + ROUTING[at + 1 :] for at in range(9) for d in "0123456789"}
    impossible = {"000000000", "999999992", "12345678", "١٢٣٤٥٦٧٨٠", f"{ROUTING}\n"}

    assert [each for each in slips | impossible if banks.is_routing_number(each)] == [ROUTING]


@pytest.mark.parametrize(
    ("day", "following"),
    [
        ("2026-03-10", "2026-03-11"),
        ("2026-02-13", "2026-02-17"),  # A weekend, then Washington's Birthday.
        ("2026-07-02", "2026-07-03"),  # The Fed opens on the Friday before a Saturday holiday.
        ("2027-07-02", "2027-07-06"),  # It closes on the Monday after a Sunday one.
        ("2026-12-31", "2027-01-04"),
    ],
)
def test_bank_days(day, following):
    assert banks.next_bank_day(on(day)) == on(following)


@pytest.mark.parametrize(
    ("earlier", "limit"), [([], 500), ([20, 30], 130), ([40, 250, 90], 500), ([-15], 100)]
)
def test_the_limit_for_review_follows_the_highest_bill(earlier, limit):
    review = amounts.Review(Decimal(2), Decimal(100), Decimal(500))

    assert review.limit([Decimal(each) for each in earlier]) == limit


@pytest.mark.parametrize(
    ("code", "data", "correction"),
    [
        ("C01", "744-5678-99", ("", "744-5678-99", None)),
        ("C02", ROUTING, (ROUTING, "", None)),
        ("C03", f"{ROUTING}   4321", (ROUTING, "4321", None)),
        ("C05", "37", ("", "", True)),
        ("C06", f"{'4321':20}27", ("", "4321", False)),
        ("C07", f"{ROUTING}{'4321':17}37", (ROUTING, "4321", True)),
    ],
)
def test_corrected_data_is_read_by_its_code(code, data, correction):
    assert correction_in(code, f"{data:29}") == Correction(*correction)


@pytest.mark.parametrize(
    ("code", "data"), [("C01", ""), ("C02", "123456789"), ("C05", "22"), ("C04", "PAT")]
)
def test_a_correction_that_cannot_be_used_is_refused(code, data):
    with pytest.raises(Refusal, match=code):
        correction_in(code, f"{data:29}")


@pytest.mark.parametrize(
    "reshape",
    [
        lambda text: text.replace("\r\n", ""),
        lambda text: "\ufeff" + text + "\x1a",
        lambda text: "\n\n".join(line.rstrip() for line in text.splitlines()),
        lambda text: text.replace("\r\n", "\r"),
    ],
)
def test_a_file_is_read_however_its_records_are_parted(reshape):
    text = written(USUAL)

    assert read_file(reshape(text).encode()) == read_file(text.encode())


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_an_accent_from_the_bank_moves_no_field(encoding):
    content = answer(written(USUAL).splitlines()[2], "R01").replace(b"PAT", "ZOË".encode(encoding))

    (entry,) = read_file(content)
    assert (entry.name, entry.code, entry.trace) == ("ZOË EXAMPLE", "R01", "999999990000001")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda lines: lines[:3], "cut short"),
        (lambda lines: lines[:4], "cut short"),
        (lambda lines: [*lines[:2], *lines[3:]], "Record 3 .* count of records"),
        (lambda lines: [lines[0], *lines[4:]], "batch count"),
        (lambda lines: [e.replace("8512ACH", "8513ACH") for e in lines], "8512 as the debits"),
        (lambda lines: [e.replace("8512ACH", "85.1ACH") for e in lines], "digits as its amount"),
        (lambda lines: [e.replace("PAT", "PATRICIA") for e in lines], "99 characters"),
        (lambda lines: ["account,amount", "1,2"], "not a NACHA record"),
        (lambda lines: [], "empty"),
    ],
)
def test_a_damaged_file_is_refused_without_quoting_it(damage, words):
    with pytest.raises(Refusal, match=words) as refusal:
        read_file("\n".join(damage(written(USUAL).splitlines())).encode())

    assert NUMBER not in str(refusal.value)


def test_the_public_samples(samples):
    def read(name):
        return read_file((samples / "ach" / f"{name}.ach").read_bytes())

    def gist(name):
        return [(e.code, e.is_debit, str(e.amount), e.original_trace, e.name) for e in read(name)]

    bounced = ("R01", True, "123.54", "091400600000001", "Paul Jones")
    assert gist("return-WEB") == [bounced, ("R03", False, "45.65", "091400600000003", "Bob Marley")]
    assert gist("return-no-file-header-control") == [bounced]
    assert gist("ppd-debit") == [("", True, "1000000.00", "", "Receiver Account Name")]
    (change,) = read("cor-example")
    assert (change.code, change.original_trace) == ("C01", "121042880000001")
    assert correction_in(change.code, change.corrected).account_number == "1918171614"
