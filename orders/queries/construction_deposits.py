"""Deposits for extensions and for work, as they stood at the end of a day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Case, F, Min, Q, Sum, When

from billing.models import Posting
from billing.queries.ageing import open_on
from billing.queries.books import net_credits, rows_booked
from billing.queries.deposit_register import DepositHeld
from billing.rules.chart import GL
from common.db.expressions import money
from common.money import NO_MONEY
from common.periods import Period
from orders.models import DepositMovement
from orders.queries.service_lines import BY_AGREEMENT
from orders.rules.extensions import Move
from tariffs.models import Utility


def extension_deposits(utility: Utility, day: date) -> Iterator[DepositHeld]:
    """Less what had been refunded or forfeited."""
    unpaid = _unpaid(utility, day, GL.EXTENSION_DEPOSITS)
    is_deposit = Q(kind=Move.DEPOSIT)
    change = Case(When(is_deposit, then="amount"), default=money(F("amount") * -1))
    depositors = (
        DepositMovement.objects.filter(
            posting__account__utility=utility, posting__booked_date__lte=day
        )
        .values_list("posting__account__number", "participant__name", "participant")
        .annotate(Min("date"), asked=Min("posting", filter=is_deposit), held=Sum(change))
        .exclude(held=0)
        .order_by("posting__account__number")
    )
    for number, name, _, since, asked, held in depositors:
        yield DepositHeld(number, name, since, held, unpaid.get(asked, NO_MONEY))


def work_deposits(utility: Utility, day: date) -> Iterator[DepositHeld]:
    """Those that had not yet been set against the work's cost."""
    unpaid = _unpaid(utility, day, GL.WORK_DEPOSITS)
    rows = rows_booked(utility, Period(date.min, day + date.resolution))
    by = ("posting__account__number", f"{BY_AGREEMENT}__name", BY_AGREEMENT)
    agreements = net_credits(rows, [GL.WORK_DEPOSITS], *by).exclude(net=0)
    for number, name, agreement, held, since, asked in agreements.annotate(
        Min("posting__date"), Min("posting")
    ):
        if agreement:
            yield DepositHeld(number, name, since, held, unpaid.get(asked, NO_MONEY))


def _unpaid(utility: Utility, day: date, gl: GL) -> dict[int, Decimal]:
    asked = Posting.objects.filter(account__utility=utility, rows__credit=gl)
    return dict(open_on(asked, day).values_list("pk", "open_then"))
