"""Closing a month, and booking what comes too late for it."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from billing.models import ClosingBalance, Month, MonthEvent
from billing.queries.books import balances_before
from billing.queries.months import (
    closed_months,
    first_open_days,
    reasons_not_to_bill,
    reasons_out_of_turn,
    unfinished_runs,
)
from common.asides import mention
from common.db.locks import lock_books
from common.periods import Period
from common.refusals import Refusal, refuse_if_any, require_reason
from tariffs.models import Utility


@transaction.atomic
def close_month(utility: Utility, days: Period, *, reason: str, actor: str, today: date) -> Month:
    """Waits for postings that are under way. Any that follow find the month closed."""
    require_reason(reason)
    lock_books(shared=False)
    refuse_if_any(reasons_not_to_close(utility, days, today))
    balances = balances_before(utility, days.end)
    month, is_new = utility.months.get_or_create(start_date=days.start, end_date=days.end)
    if not is_new:
        month.is_closed = True
        month.save(update_fields=["is_closed"])
    close = month.events.create(kind=MonthEvent.Kind.CLOSED, actor=actor, reason=reason)
    ClosingBalance.objects.bulk_create(
        ClosingBalance(close=close, gl=gl.value, amount=amount) for gl, amount in balances.items()
    )
    return month


@transaction.atomic
def reopen_month(month: Month, *, reason: str, actor: str) -> None:
    """What was booked in the next month meanwhile stays there."""
    require_reason(reason)
    lock_books(shared=False)
    last = closed_months().filter(utility=month.utility, end_date__gte=month.end_date).last()
    if last is None:
        raise Refusal(f"{month} is open already.")
    if last != month:
        raise Refusal(f"Only the last closed month can be reopened, and that is {last}.")
    last.is_closed = False
    last.save(update_fields=["is_closed"])
    last.events.create(kind=MonthEvent.Kind.REOPENED, actor=actor, reason=reason)


def reasons_not_to_close(utility: Utility, days: Period, today: date) -> list[str]:
    runs = [f"{run} is not finished. Resume it." for run in unfinished_runs(utility, days)]
    return reasons_out_of_turn(utility, days, today) + runs


def refuse_bills_in_closed_month(bill_date: date, utility_ids: Collection[int]) -> None:
    """A bill's date is the company's own choice, so it is never moved to suit the books."""
    lock_books(shared=True)
    refuse_if_any(reasons_not_to_bill(bill_date, utility_ids))


class OpenBooks:
    """Says on which day a row is booked. No month can close until the transaction ends."""

    def __init__(self) -> None:
        lock_books(shared=True)
        self._first_open = first_open_days()

    def day_for(self, utility_id: int, day: date) -> date:
        first_open = self._first_open.get(utility_id, day)
        if day >= first_open:
            return day
        mention(
            f"{day:%B %Y} is closed. What is dated in it keeps its date, "
            f"but is booked on {first_open}."
        )
        return first_open
