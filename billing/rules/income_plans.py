"""Income plans: the instalment, and the credits that paying it on time earns."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from common.money import NO_MONEY, round_money
from tariffs.book.plans import IncomePlanTerms

MONTHS_IN_A_YEAR = 12


class Moment(NamedTuple):
    """A place in an account's history: by date, and within a day by order of entry."""

    date: date
    position: int


END_OF_TIME = Moment(date.max, 0)


class Movement(NamedTuple):
    at: Moment
    amount: Decimal
    """What the customer owes more, or if negative, less."""


class Month(NamedTuple):
    key: int
    billed: Moment
    instalment: Decimal
    charges: Decimal
    arrears_credit: Decimal


def yearly_limit(
    terms: IncomePlanTerms, first_person: Decimal, each_further: Decimal, household_size: int
) -> Decimal:
    guideline = first_person + each_further * (household_size - 1)
    return round_money(guideline * terms.poverty_percent / 100)


def instalment_for(terms: IncomePlanTerms, monthly_income: Decimal) -> Decimal:
    return round_money(max(monthly_income * terms.income_percent / 100, terms.least_instalment))


def graduate_instalment(instalment: Decimal, budget_amount: Decimal) -> Decimal:
    return round_money((instalment + budget_amount) / 2)


def credits_earned(
    months: Sequence[Month], payments: Sequence[Movement], history: Sequence[Movement]
) -> dict[int, Movement]:
    """By month. `payments` count toward instalments; `history` is all but these credits."""
    earned: dict[int, Movement] = {}
    for month, paid_at, asked in _paid_on_time(months, payments):
        balance = _total([*history, *earned.values()], paid_at)
        ahead = -_total(payments, paid_at) - asked
        # Missed instalments are never forgiven, and money paid ahead stays the member's.
        credit = min(
            max(month.charges - month.instalment, NO_MONEY) + month.arrears_credit, balance + ahead
        )
        if balance >= 0 and credit > 0:
            earned[month.key] = Movement(paid_at, -credit)
    return earned


def _paid_on_time(
    months: Sequence[Month], payments: Sequence[Movement]
) -> Iterator[tuple[Month, Moment, Decimal]]:
    """Each month paid in full before the next bill: when, and all that had been asked by then."""
    # Bills of one date share the time until the next.
    days = [list(group) for _, group in groupby(months, lambda month: month.billed.date)]
    windows = pairwise([*(group[0].billed for group in days), END_OF_TIME])
    asked = NO_MONEY
    for group, (opens, closes) in zip(days, windows, strict=True):
        missed = max(asked + _total(payments, opens), NO_MONEY)
        chances = [group[-1].billed, *(each.at for each in payments if opens < each.at < closes)]
        for month in group:
            asked += month.instalment
            enough = (at for at in chances if -_total(payments, at) >= asked - missed)
            if paid_at := next(enough, None):
                yield month, paid_at, asked


def _total(movements: Sequence[Movement], until: Moment) -> Decimal:
    return sum((each.amount for each in movements if each.at <= until), NO_MONEY)
