"""Who may take an expansion rate, for how long, and when they may leave it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import count

from accounts.rules.estimation import Usage
from common.numbers import ZERO, grouped, round_to
from common.periods import Period, add_months
from tariffs.book.elections import ExpansionRate

_MONTHS_IN_A_YEAR = 12
# Twelve monthly reads may fall a few days short of a year.
_DAYS_THAT_MAY_BE_MISSING = 7


class Finding(StrEnum):
    QUALIFIES = "qualifies"
    TOO_LITTLE = "uses-too-little"
    TOO_MUCH = "uses-too-much"
    UNKNOWN = "no-full-year-yet"


class Ground(StrEnum):
    """For leaving the rate."""

    NOTICE = "written-notice"
    REVIEW = "yearly-review"
    TERM = "end-of-term"


DISQUALIFYING = (Finding.TOO_LITTLE, Finding.TOO_MUCH)


def yearly_use(history: Sequence[Usage], day: date) -> Decimal | None:
    """Whole Ccf in the latest twelve months billed by the day. None without a full year."""
    known = [usage for usage in history if usage.start < usage.end <= day]
    if not known:
        return None
    end = max(usage.end for usage in known)
    year = Period(add_months(end, -_MONTHS_IN_A_YEAR), end)
    shares = [(usage, part.days) for usage in known if (part := year.overlap(*usage.period))]
    if sum(days for _, days in shares) < year.days - _DAYS_THAT_MAY_BE_MISSING:
        return None
    return round_to(sum((usage.ccf * days / usage.days for usage, days in shares), ZERO), 0)


def finding_on(ccf: Decimal | None, terms: ExpansionRate) -> Finding:
    if ccf is None:
        return Finding.UNKNOWN
    if ccf < terms.least_ccf:
        return Finding.TOO_LITTLE
    return Finding.TOO_MUCH if ccf > terms.most_ccf else Finding.QUALIFIES


def outside_the_range(ccf: Decimal, terms: ExpansionRate) -> str:
    return (
        f"The rate is for {grouped(terms.least_ccf)} to {grouped(terms.most_ccf)} Ccf a year, "
        f"not {grouped(ccf)} ({terms.source})."
    )


def term_ends(first_service: date, terms: ExpansionRate) -> date:
    """The first day on the successor."""
    return add_months(first_service, terms.term_months)


def against_joining(
    terms: ExpansionRate, *, ccf: Decimal | None, first_service: date, start_date: date
) -> Iterator[str]:
    if ccf is None:
        yield "The account has no full year of use. Give the use that is anticipated."
    elif finding_on(ccf, terms) in DISQUALIFYING:
        yield outside_the_range(ccf, terms)
    if first_service < terms.attached_from:
        yield (
            f"The rate is for services attached on or after {terms.attached_from}, not on "
            f"{first_service} ({terms.source})."
        )
    if start_date >= (ends := term_ends(first_service, terms)):
        yield f"The term of these premises ended on {ends} ({terms.source})."


def limits_on_notice(terms: ExpansionRate, *, joined: date, notice_on: date) -> dict[str, date]:
    """Each rule that a customer's notice must wait for, with the first day that it allows."""
    stay = f"The rate must be kept for {_months(terms.stay_months)} ({terms.source})"
    notice = f"Leaving takes {_months(terms.notice_months)} of written notice ({terms.source})"
    return {
        stay: add_months(joined, terms.stay_months),
        notice: add_months(notice_on, terms.notice_months),
    }


def next_review(finding: Finding, terms: ExpansionRate, *, opened: date, today: date) -> date:
    """The next anniversary, or next month if the year was not yet billed."""
    if finding is Finding.UNKNOWN:
        return add_months(today, 1)
    reviews = (add_months(opened, turn * terms.review_months) for turn in count(1))
    return next(day for day in reviews if day > today)


def _months(number: int) -> str:
    return "one month" if number == 1 else f"{number} months"
