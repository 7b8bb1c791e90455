"""An order's time and materials, and the book's fees that fall on it."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from billing.operations.charges import charge_fee, has_fee, reverse_posting
from billing.operations.limits import Stake, limited
from billing.rules.limits import Limited
from common.money import NO_MONEY, format_money
from common.numbers import QUANTITY_PLACES, round_to
from common.refusals import Refusal, require_reason
from orders.models import CostItem, Order, OrderCharge
from orders.operations.records import lock_open_order, lock_order, remark
from orders.queries.orders import actual_cost
from orders.rules.work import Cost, CostKind, cost_of
from tariffs.book import version_on

_LARGEST = 10**9


@transaction.atomic
def record_costs(order: Order, costs: Sequence[Cost], *, actor: str, now: datetime) -> None:
    """Work that takes several visits is costed as it goes."""
    order = lock_open_order(order)
    if items := CostItem.objects.bulk_create(_item(order, cost) for cost in costs):
        total = format_money(sum((item.amount for item in items), NO_MONEY))
        remark(order, f"Recorded {total} of time and materials.", actor=actor, at=now)


@transaction.atomic
def strike_out_cost(item: CostItem, *, reason: str, actor: str, now: datetime) -> None:
    require_reason(reason)
    order = lock_open_order(item.order)
    if order.costs.filter(pk=item.pk, struck_out=False).update(struck_out=True):
        remark(order, f"Struck out {item}: {reason}", actor=actor, at=now)


def assess(order: Order, code: str, *, actor: str, now: datetime, free: str = "") -> None:
    """Charges a fee once, if the book has it. `free` is why the tariff excuses it."""
    account, today = order.account, order.utility.calendar.day_of(now)
    if not account or not has_fee(account, code, today) or order.charges.filter(code=code):
        return
    if excused := free or (order.waiver and f"Waived: {order.waiver}"):
        OrderCharge.objects.create(order=order, code=code, excused=excused)
        return
    fee = version_on(order.utility.book.fees[code], today)
    cost = actual_cost(order) if fee and fee.amount is None else None
    if cost == 0:
        raise Refusal("This work is charged at its actual cost. Record its time and materials.")
    posting = charge_fee(account, code, cost=cost, today=today, actor=actor, reason=str(order))
    OrderCharge.objects.create(order=order, code=code, posting=posting)


def _waived(order: Order, amount: Decimal) -> Stake:
    summary = f"Waive the charges of {order}, {format_money(amount)}"
    return Stake(order.account or order.utility, amount, summary)


@limited(Limited.ADJUSTMENT, _waived)
@transaction.atomic
def waive_charges(order: Order, *, reason: str, actor: str, now: datetime) -> Decimal:
    """Those already posted are reversed, and those still to come will not be made.

    Returns what was reversed, with the costs so far of work that is still open.
    """
    require_reason(reason)
    order = lock_order(order)
    posted = order.charges.filter(posting__isnull=False, posting__reversal=None)
    if not (order.is_open or posted):
        raise Refusal(f"{order} has no charge to waive.")
    waived = actual_cost(order) if order.is_open else NO_MONEY
    for charge in posted:
        assert charge.posting
        today = order.utility.calendar.day_of(now)
        reverse_posting(charge.posting, reason=reason, actor=actor, today=today)
        waived += charge.posting.amount
        charge.excused = f"Waived: {reason}"
        charge.save(update_fields=["excused"])
    order.waiver = reason
    order.save(update_fields=["waiver"])
    remark(order, f"Charges waived: {reason}", actor=actor, at=now)
    return waived


def _item(order: Order, cost: Cost) -> CostItem:
    unit_cost = cost.unit_cost
    if unit_cost is None and cost.kind is CostKind.LABOUR and order.crew:
        unit_cost = order.crew.hourly_cost
    if not 0 < len(cost.description.strip()) <= 200:
        raise Refusal("Describe each item of time or materials, in at most 200 characters.")
    if unit_cost is None:
        raise Refusal(f"Give the unit cost of {cost.description}.")
    if cost.quantity <= 0 or unit_cost < 0:
        raise Refusal(f"{cost.description} needs a quantity above zero, and no negative cost.")
    if max(cost.quantity, cost.quantity * unit_cost) >= _LARGEST:
        raise Refusal(f"The figures for {cost.description} are too large to be right.")
    quantity = round_to(cost.quantity, QUANTITY_PLACES)
    return CostItem(
        order=order,
        kind=cost.kind.value,
        description=cost.description.strip(),
        quantity=quantity,
        unit_cost=unit_cost,
        amount=cost_of(quantity, unit_cost),
    )
