from datetime import date
from decimal import Decimal

import pytest

from accounts.rules.estimation import Usage
from billing.rules.customer_reads import Oddity, surprise

# Two Ccf a day, then four.
HISTORY = [
    Usage(date(2026, 1, 1), date(2026, 1, 31), Decimal(60)),
    Usage(date(2026, 1, 31), date(2026, 3, 2), Decimal(120)),
]


@pytest.mark.parametrize(
    ("ccf", "days", "expected"),
    [
        (360, 30, None),
        (361, 30, Oddity.HIGH),
        (360, 2, None),
        (700, 60, None),
        (20, 30, None),
        (19, 30, Oddity.LOW),
        (0, 9, None),
    ],
)
def test_use_is_queried_beyond_three_times_the_most_or_a_third_of_the_least(ccf, days, expected):
    assert surprise(Decimal(ccf), days, HISTORY) is expected


def test_nothing_surprises_on_an_account_with_no_history():
    assert surprise(Decimal(5000), 30, []) is None
