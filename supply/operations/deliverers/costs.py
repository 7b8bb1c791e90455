"""What the company spends on a deliverer's behalf, and who bears it."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.models import Posting
from billing.operations.charges import post_charge
from billing.operations.invoices import send_invoice
from billing.rules.chart import GL, Entry, Kind
from common.money import format_money, to_money
from common.refusals import Refusal
from supply.models import DelivererCost, ReceiptPoint
from supply.operations.deliverers.accounts import account_of
from supply.operations.deliverers.records import lock_point, note
from supply.rules.deliverers.points import PLANT, Expense


@transaction.atomic
def record_cost(
    point: ReceiptPoint,
    expense: Expense,
    description: str,
    amount: Decimal,
    *,
    actor: str,
    today: date,
    company_pays: bool = False,
) -> DelivererCost:
    """Invoiced to the deliverer, but for a point's first Btu determination."""
    if (amount := to_money(amount, "The cost")) <= 0:
        raise Refusal(f"The cost must be more than zero, not {amount}.")
    if not (description := description.strip()):
        raise Refusal("Say what the cost was for: the words go on the invoice.")
    point = lock_point(point)
    if expense is Expense.BTU_DETERMINATION:
        company_pays = not point.costs.filter(expense=expense).exists()
    cost = DelivererCost(
        point=point, expense=expense.value, description=description, date=today, amount=amount
    )
    if not company_pays:
        cost.posting = _invoice(cost, actor)
    cost.save()
    verb = "The company bore" if company_pays else "Invoiced"
    note(point, f"{verb} {format_money(amount)}: {description}", actor=actor)
    return cost


def _invoice(cost: DelivererCost, actor: str) -> Posting:
    charge = post_charge(
        account_of(cost.point.deliverer, actor=actor, today=cost.date),
        Kind.FEE,
        cost.description,
        [Entry(GL.CONTRIBUTIONS if cost.expense in PLANT else GL.FEE_REVENUE, cost.amount)],
        today=cost.date,
        actor=actor,
        regulated=False,
    )
    workings = {"Receipt point": cost.point.code, "Kind of cost": Expense(cost.expense).label}
    send_invoice(charge, today=cost.date, workings=workings)
    return charge
