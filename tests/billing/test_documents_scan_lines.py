from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.rules.scan_lines import ScanLine, read_scan_line, write_scan_line
from common.refusals import Refusal

KEYS = st.integers(1, 10**10 - 1)


def test_the_check_digit_is_luhns():
    # The textbook example is 7992739871, whose check digit is 3. Leading zeros add nothing.
    line = ScanLine(0, 0, Decimal("79927398.71"))

    assert write_scan_line(line) == "0000000000 0000000000 7992739871 3"


@given(KEYS, KEYS, st.decimals(0, 10**12, places=2))
def test_a_line_reads_back_with_or_without_its_spaces(account, bill, amount):
    line = ScanLine(account, bill, amount)
    written = write_scan_line(line)

    assert read_scan_line(written) == read_scan_line(written.replace(" ", "")) == line


def test_a_credit_is_written_as_nothing_to_pay():
    assert read_scan_line(write_scan_line(ScanLine(1, 2, Decimal("-5.00")))).amount == 0


def test_any_one_misread_digit_is_caught():
    digits = write_scan_line(ScanLine(4177302, 90815, Decimal("157.08"))).replace(" ", "")
    for place, right in enumerate(digits):
        for wrong in set("0123456789") - {right}:
            with pytest.raises(Refusal, match="check digit"):
                read_scan_line(digits[:place] + wrong + digits[place + 1 :])


@pytest.mark.parametrize("text", ["", "0" * 30, "0" * 40, "O" + "0" * 30, "\u0660" * 31])
def test_what_is_not_a_scan_line_is_refused(text):
    with pytest.raises(Refusal, match="not a scan line"):
        read_scan_line(text)
