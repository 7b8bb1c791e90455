"""“Why is my bill different?”, in finished words, for a customer or for a clerk to read out."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.documents import causes, wording
from billing.models import Bill
from billing.queries.differences import Comparison, Side
from billing.rules.chart import Kind
from billing.rules.differences import Cause
from common.money import NO_MONEY, format_money
from common.numbers import round_to

Row = tuple[str, str, str]
"""A label, then the earlier bill's figure and the later one's."""

_SHOWN_FIRST = (Cause.WEATHER, Cause.USAGE, Cause.DAYS, Cause.PRICE)


class Reason(NamedTuple):
    name: str
    sentence: str
    amount: Decimal
    figure: str
    left: int
    """With `width`, its bar, in percent of a line whose middle is no change."""
    width: int


@dataclass(frozen=True, kw_only=True)
class Explanation:
    earlier: Bill
    headline: str
    change: str
    reasons: list[Reason]
    cautions: list[str]
    facts: list[Row]
    amount_due: list[Row]
    """From the new charges to what each bill asked for. Empty if they are the same thing."""


def explain(comparison: Comparison) -> Explanation:
    earlier, later, _difference = comparison
    change = later.bill.total - earlier.bill.total
    if change > 0:
        headline = _("Your new charges are %(sum)s higher than on your bill of %(day)s.")
    elif change < 0:
        headline = _("Your new charges are %(sum)s lower than on your bill of %(day)s.")
    else:
        headline = _("Your new charges are the same as on your bill of %(day)s.")
    figures = {"sum": format_money(abs(change)), "day": wording.day(earlier.bill.date)}
    then, now = _facts(earlier, later), _facts(later, later)
    return Explanation(
        earlier=earlier.bill,
        headline=headline % figures,
        change=_signed(change),
        reasons=list(_reasons(comparison)),
        cautions=list(_cautions(earlier, later)),
        facts=[(label, then[label], now[label]) for label in now if then[label] and now[label]],
        amount_due=_amount_due(earlier, later),
    )


def _reasons(comparison: Comparison) -> Iterator[Reason]:
    difference = comparison.difference
    largest = max(map(abs, difference.amounts.values()))
    for cause in (*_SHOWN_FIRST, *([Cause.DEMAND] if difference.determinants else [])):
        amount = difference.amounts[cause]
        width = max(1, int(round_to(abs(amount) * 50 / largest, 0))) if amount else 0
        is_unknown = cause is Cause.WEATHER and difference.unknown
        figure = _("Not known") if is_unknown else _signed(amount)
        left = 50 - width if amount < 0 else 50
        yield Reason(*causes.describe(cause, comparison), amount, figure, left, width)


def _signed(amount: Decimal) -> str:
    sign = "+" if amount > 0 else "\N{MINUS SIGN}" if amount else ""
    return sign + format_money(abs(amount))


def _cautions(earlier: Side, later: Side) -> Iterator[str]:
    if later.bill.estimated:
        yield _("This bill is estimated, so its usage is our estimate and not a measurement.")
    elif later.follows_an_estimate:
        yield _("This bill follows an estimate, so its usage also makes up any error in that.")
    if earlier.bill.estimated:
        yield _("The earlier bill was estimated, so you may have used more or less than it says.")
    elif earlier.follows_an_estimate:
        yield _("The earlier bill followed an estimate, and made up any error in that.")
    if later.bill.replaces_id or earlier.bill.replaces_id:
        yield _("Where a bill was corrected, these are its corrected figures.")


def _facts(side: Side, later: Side) -> dict[str, str]:
    bill, mean = side.bill, side.temperature
    return {
        _("Read on"): wording.day(bill.end_date),
        _("Days"): str(bill.period.days),
        _("Gas used"): wording.gas(round_to(bill.usage, 2), bill.unit),
        _("Average temperature"): (
            "" if mean is None else wording.temperature(mean, later.billed.unit)
        ),
        _("New charges"): format_money(bill.total),
    }


def _amount_due(earlier: Side, later: Side) -> list[Row]:
    then, now = _besides_charges(earlier), _besides_charges(later)
    rows = [(label, then[label], now[label]) for label in now if then[label] or now[label]]
    if not rows:
        return []
    charged = (earlier.bill.total, later.bill.total)
    asked = (charged[0] + sum(then.values()), charged[1] + sum(now.values()))
    rows = [(_("New charges"), *charged), *rows, (_("Amount due"), *asked)]
    return [(label, format_money(first), format_money(second)) for label, first, second in rows]


def _besides_charges(side: Side) -> dict[str, Decimal]:
    bill = side.bill
    groups = {
        _("Fees and late charges"): (Kind.FEE, Kind.LATE_CHARGE),
        _("Budget billing"): (Kind.BUDGET,),
        _("Instalments"): (Kind.INSTALMENT, Kind.DEFERRAL),
    }
    named = {
        label: sum((side.other_charges.get(kind, NO_MONEY) for kind in kinds), NO_MONEY)
        for label, kinds in groups.items()
    }
    brought = bill.previous_balance - bill.payments
    return {
        _("Unpaid from earlier bills"): max(brought, NO_MONEY),
        _("Credit brought forward"): min(brought, NO_MONEY),
        **named,
        _("Corrections, other charges and credits"): bill.other_charges - sum(named.values()),
        _("Not asked for, under your plan"): bill.to_pay - bill.amount_due,
    }
