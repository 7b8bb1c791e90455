from datetime import date
from decimal import Decimal

import pytest

from billing.rules.lockbox_files import Check, read_lockbox_file
from billing.rules.matching import claims_in, divide, slips_of
from billing.rules.repeats import OnRecord, Paper, keyed_already, lookalike, unused_reference
from billing.rules.scan_lines import ScanLine, write_scan_line
from common.refusals import Refusal
from tests.billing.receipts.kit import BANK_ACCOUNT, ROUTING, bai, check

FILE = bai([check("10.10", "A1"), check("20.20", payer="ZOË")], [check("0.05", "A2", "THANKS")])
LINES = FILE.splitlines()


def refusal_of(text):
    with pytest.raises(Refusal) as raised:
        read_lockbox_file(text.encode())
    assert ROUTING not in str(raised.value)
    assert BANK_ACCOUNT not in str(raised.value)
    return str(raised.value)


def test_the_public_samples_are_read(samples):
    (batch,) = read_lockbox_file((samples / "lockbox/test_lockbox.bai").read_bytes())
    assert (batch.lockbox, batch.date, batch.number) == ("22222", date(2016, 5, 23), 1)
    assert batch.checks == [
        Check(1, Decimal(7000), "180", date(2016, 5, 16), "5555", "BOB E SMITH", ("CE554",))
    ]
    (empty,) = read_lockbox_file((samples / "lockbox/test_empty_lockbox.bai").read_bytes())
    assert (empty.date, empty.checks) == (date(2016, 5, 27), [])


@pytest.mark.parametrize(
    "content",
    [
        FILE.encode(),
        FILE.replace("\n", "\r\n").encode("utf-8-sig"),
        FILE.replace("\n", "\r").encode("cp1252"),
        FILE.encode("utf-16"),
        FILE.replace("PAT ", "PAT\xa0").encode().replace(b"GASCOMPANY", b"GASCOMP\xc1NY"),
        ("\n\n".join(line.ljust(104) for line in LINES) + "\r\n\x1a").encode(),
        "\n".join([*LINES[:7], LINES[2], *LINES[7:-1], "9000014"]).encode(),
    ],
)
def test_a_file_is_the_same_however_it_was_saved(content):
    assert [
        [(each.amount, each.payer, each.remarks) for each in batch.checks]
        for batch in read_lockbox_file(content)
    ] == [
        [(Decimal("10.10"), "PAT EXAMPLE", ("A1",)), (Decimal("20.20"), "ZOË", ())],
        [(Decimal("0.05"), "PAT EXAMPLE", ("A2", "THANKS"))],
    ]


def test_a_download_may_hold_several_transmissions():
    both = read_lockbox_file((FILE + bai([check(1)], lockbox=7)).encode())
    assert [(each.lockbox, each.number) for each in both] == [("4100", 1), ("4100", 2), ("7", 1)]


def test_a_file_cut_anywhere_or_short_of_any_line_is_refused():
    for length in range(len(FILE) - 1):
        assert refusal_of(FILE[:length])
    for lost in range(len(LINES)):
        assert refusal_of("\n".join(LINES[:lost] + LINES[lost + 1 :]))
    assert "Line 7 (batch total): the file ends here" in refusal_of("\n".join(LINES[:7]))


@pytest.mark.parametrize(
    ("line", "column", "text", "message"),
    [
        (4, 17, "1", "Line 7 (batch total): its total is $30.30, but the checks come to $30.31"),
        (7, 23, "3", "Line 7 (batch total): its count of checks is 3, but the file has 2"),
        (12, 24, "4", "Line 12 (lockbox total): its count of checks is 4, but the file has 3"),
        (12, 34, "6", "Line 12 (lockbox total): its total is $30.36"),
        (13, 7, "4", "Line 13 (file trailer): its count of records is 14, but the file has 13"),
        (7, 14, "9", "Line 7 (batch total): its lockbox or its deposit date differs"),
        (3, 17, "13", "Line 3 (lockbox header): its deposit date, 261312, is not"),
        (4, 8, "-", "Line 4 (check): its amount, in columns 8 to 17, is not a number"),
        (4, 8, "²", "Line 4 (check): its amount"),
        (5, 7, "2", "Line 5 (overflow record): it is of item 2, but follows item 1"),
        (6, 4, "2", "Line 6 (check): it is of batch 2, within batch 1"),
        (4, 1, "3", "Line 4 (unknown record)"),
        (4, 1, "4", "Line 4 (overflow record): it is out of place"),
        (1, 1, "01,", "not a BAI lockbox file"),
    ],
)
def test_a_fault_is_named_by_its_record(line, column, text, message):
    lines, old = LINES.copy(), LINES[line - 1]
    lines[line - 1] = old[: column - 1] + text + old[column - 1 + len(text) :]
    assert message in refusal_of("\n".join(lines))


def stub(account, amount):
    return write_scan_line(ScanLine(account, 77, Decimal(amount)))


def find(claim):
    known = {"100001": 1, "100002": 2, "12": 3, "B 7": 4}
    if claim.fault or not (claim.stub or claim.text in known):
        raise Refusal(claim.fault or f"No {claim.text}.")
    return claim.stub.account_id if claim.stub else known[claim.text]


SIXTY, PACKED = stub(1, 60), stub(1, 60).replace(" ", "")


@pytest.mark.parametrize(
    ("remarks", "parts"),
    [
        ([SIXTY], {1: 100}),
        ([PACKED], {1: 100}),
        ([SIXTY[:30], SIXTY[30:]], {1: 100}),
        ([PACKED[:30], PACKED[30:]], {1: 100}),
        ([SIXTY, "100001"], {1: 100}),
        ([SIXTY, stub(2, 40)], {1: 60, 2: 40}),
        ([SIXTY, stub(2, 41)], {}),
        ([SIXTY.replace("6000", "6001")], {}),
        ([SIXTY[:30]], {}),
        (["100001", "THANK YOU"], {1: 100}),
        (["B 7"], {4: 100}),
        (["Gas bill, acct. no. 100001."], {1: 100}),
        (["ACCOUNT#100001 $60.00 A/C 100002 40.00"], {1: 60, 2: 40}),
        (["100001   0000006000", "100002 40.00"], {1: 60, 2: 40}),
        (["100001 60.00", "999999 40.00"], {1: 60}),
        (["100001 60.00", "100002"], {}),
        (["100001", "100002"], {}),
        (["100001", "999999"], {}),
        (["ACCT 100001 AND 100002"], {}),
        (["ACCT 100001,100002"], {}),
        (["APT 12"], {}),
        (["INVOICE 100001"], {}),
        (["12 ELM STREET"], {}),
        ([], {}),
    ],
)
def test_a_check_of_100_goes_only_where_it_certainly_belongs(remarks, parts):
    division = divide(Decimal(100), claims_in(remarks), find)

    assert division.parts == parts
    assert bool(division.query) == (sum(parts.values()) < 100)


def test_a_slip_is_one_digit_wrong_swapped_missing_or_extra():
    assert {"1294", "1324", "124", "12345"} <= slips_of("1234")
    assert not {"1234", "4321", "12"} & slips_of("1234")


def paper(reference="1001", day=12, amount=50, **marks):
    return Paper(reference, date(2026, 2, day), Decimal(amount), **marks)


@pytest.mark.parametrize(
    ("payment", "verdict"),
    [
        (OnRecord(1, paper()), "same"),
        (OnRecord(1, paper("001001", day=2)), "same"),
        (OnRecord(1, paper("Check #1001", day=26)), "same"),
        (OnRecord(1, paper(day=27)), "other"),
        (OnRecord(1, paper(amount=51)), "other"),
        (OnRecord(1, paper("1002")), "other"),
        (OnRecord(1, paper(), is_reversed=True), "other"),
        (OnRecord(1, paper(), is_reversed=True, returned_on=date(2026, 2, 14)), "unsure"),
        (OnRecord(1, paper(day=2), is_reversed=True, returned_on=date(2026, 2, 6)), "other"),
        (OnRecord(1, paper("R1A2B", day=10)), "unsure"),
        (OnRecord(1, paper("R1A2B", day=5)), "other"),
        (OnRecord(1, paper(), receipt=9), "unsure"),
        (OnRecord(1, paper(bank_ending="2222"), receipt=9), "other"),
    ],
)
def test_a_check_is_told_from_the_payments_on_record(payment, verdict):
    facts = (paper(bank_ending="1111"), Decimal(50), [payment])
    found = "same" if keyed_already(*facts) else "unsure" if lookalike(*facts) else "other"
    assert found == verdict


def test_a_number_used_before_gets_a_serial():
    assert unused_reference("01001", {"1002"}) == "01001"
    assert unused_reference("01001", {"1001", "1001/2"}) == "01001/3"
