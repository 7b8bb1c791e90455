"""Proving the books. Each check yields a sentence for every difference that it finds."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum, Value, Window
from django.db.models.functions import Concat, Lag

from accounts.models import Account
from billing.models import (
    Allocation,
    Bill,
    BillLine,
    Deposit,
    Instalment,
    LateCharge,
    LedgerRow,
    Payment,
    Posting,
)
from billing.queries.balances import sum_for_each, with_balances
from billing.rules.chart import GL, Kind, entries_for
from billing.rules.readings import total_usage
from common.db.bulk import batches
from common.db.expressions import money
from common.refusals import Refusal
from common.units import Unit
from tariffs.models import Edition
from tariffs.rating import Line

_BATCH = 1000
_UNREADABLE = (Refusal, ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def ledger_balance(gl: GL, by: str = "posting__account") -> Any:
    """Debits less credits, for each row of the outer query."""
    rows = LedgerRow.objects.all()
    debits = sum_for_each(rows.filter(debit=gl), "amount", by)
    return money(debits - sum_for_each(rows.filter(credit=gl), "amount", by))


def balances_against_ledger() -> Iterator[str]:
    held_in = {
        "receivable": GL.RECEIVABLE,
        "budget_variance": GL.BUDGET_DEFERRED,
        "instalments_to_come": GL.INSTALMENTS_DEFERRED,
    }
    accounts = with_balances(Account.objects.all()).values_list(
        "number", *held_in, *map(ledger_balance, held_in.values())
    )
    for number, *figures in accounts.iterator(_BATCH):
        for gl, held, ledger in zip(held_in.values(), *batches(figures, len(held_in)), strict=True):
            if held != ledger:
                yield f"Account {number}: its {gl} balance is {held}, but the ledger has {ledger}."
    transfers = Posting.objects.filter(kind=Kind.TRANSFER).values_list("account__utility__code")
    for utility, net in transfers.annotate(net=Sum("amount")).exclude(net=0):
        yield f"{utility}: transfers between accounts come to {net}, not to nothing."


def postings_against_their_rows() -> Iterator[str]:
    allocations = Allocation.objects.all()
    applied = sum_for_each(allocations, "amount", "credit")
    postings = Posting.objects.annotate(
        ledger=ledger_balance(GL.RECEIVABLE, "posting"),
        unsettled=money(F("amount") + applied - sum_for_each(allocations, "amount", "debit")),
    )
    for key, amount, ledger in unequal(postings, "pk", "amount", "ledger"):
        yield f"Posting {key} is for {amount}, but its ledger rows come to {ledger}."
    for key, open_amount, left in unequal(postings, "pk", "open_amount", "unsettled"):
        yield f"Posting {key} has {open_amount} open, but its allocations leave {left}."
    for key, *_ in unequal(allocations, "pk", "credit__account", "debit__account"):
        yield f"Allocation {key} joins the postings of two accounts."
    for field in ("bill", "shown_on", "reverses"):
        linked = Posting.objects.exclude(**{field: None}).annotate(owner=F(f"{field}__account"))
        for key, *_ in unequal(linked, "pk", "account", "owner"):
            yield f"Posting {key} is tied to a record of another account."
    mirrors = Posting.objects.exclude(reverses=None).annotate(undone=money(F("amount") * -1))
    for key, undone, original in unequal(mirrors, "pk", "undone", "reverses__amount"):
        yield f"Posting {key} reverses {undone}, but the original is for {original}."
    billed = Instalment.objects.exclude(posting=None)
    for key, amount, posted in unequal(billed, "posting", "amount", "posting__amount"):
        yield f"Posting {key} is for {posted}, but its instalment is for {amount}."


def payments_against_postings() -> Iterator[str]:
    cash = LedgerRow.objects.filter(debit=GL.CASH)
    payments = Payment.objects.annotate(
        name=Concat("reference", Value(" on account "), "account__number"),
        cash=sum_for_each(cash, "amount", "posting__payment"),
    )
    for name, amount, received in unequal(payments, "name", "amount", "cash"):
        yield f"Payment {name} is for {amount}, but cash was debited {received}."
    for name, day, posted in unequal(payments, "name", "date", "posting__date"):
        yield f"Payment {name} is dated {day}, but was posted for {posted}."
    for name, *_ in unequal(payments, "name", "account", "posting__account"):
        yield f"Payment {name} was posted to another account."
    lost = Posting.objects.filter(kind=Kind.PAYMENT, reverses=None, payment=None)
    for key in lost.values_list("pk", flat=True):
        yield f"Posting {key} is a payment that is not on record."


def deposits_against_ledger() -> Iterator[str]:
    postings = Posting.objects.filter(kind=Kind.DEPOSIT)
    if not (Deposit.objects.exists() or postings.exists()):
        return
    accounts = Account.objects.filter(
        Exists(Deposit.objects.filter(account=OuterRef("pk")))
        | Exists(postings.filter(account=OuterRef("pk")))
    ).annotate(
        held=sum_for_each(Deposit.objects.filter(end_date=None), "amount"),
        liability=money(ledger_balance(GL.DEPOSITS_HELD) * -1),
        interest=sum_for_each(Deposit.objects.all(), "interest"),
        expense=ledger_balance(GL.DEPOSIT_INTEREST),
    )
    for number, held, ledger in unequal(accounts, "number", "held", "liability"):
        yield f"Account {number}: its deposits come to {held}, but the ledger has {ledger}."
    for number, paid, ledger in unequal(accounts, "number", "interest", "expense"):
        yield f"Account {number}: its deposits earned {paid}, but the ledger has {ledger}."


def late_charges_against_postings() -> Iterator[str]:
    stands, is_posted = Q(status=LateCharge.Status.STANDING), Q(posting__reversal=None)
    wrong = LateCharge.objects.filter((stands & ~is_posted) | (~stands & is_posted))
    for key, status in wrong.values_list("posting", "status"):
        yield f"Posting {key} is a late charge on record as {status}, but the ledger differs."
    lost = Posting.objects.filter(kind=Kind.LATE_CHARGE, reverses=None, late_charge=None)
    for key in lost.values_list("pk", flat=True):
        yield f"Posting {key} is a late charge that is not on record."


def bills_against_postings() -> Iterator[str]:
    charges = Posting.objects.filter(kind=Kind.BILL)
    shown = Posting.objects.exclude(kind=Kind.OPENING)
    payments = Posting.objects.filter(kind=Kind.PAYMENT, amount__lt=0)
    bills = Bill.objects.annotate(
        lines_total=sum_for_each(BillLine.objects.all(), "amount", "bill"),
        posted=sum_for_each(charges, "amount", "bill"),
        shown=sum_for_each(shown, "amount", "shown_on"),
        paid=money(sum_for_each(payments, "amount", "shown_on") * -1),
        movement=money(F("amount_due") - F("previous_balance")),
    )
    for key, total, lines in unequal(bills, "pk", "total", "lines_total"):
        yield f"Bill {key} totals {total}, but its lines come to {lines}."
    issued = bills.filter(status=Bill.Status.ISSUED)
    for key, total, posted in unequal(issued, "pk", "total", "posted"):
        yield f"Bill {key} totals {total}, but {posted} stands posted."
    for key, posted in bills.exclude(Q(status=Bill.Status.ISSUED) | Q(posted=0)).values_list(
        "pk", "posted"
    ):
        yield f"Bill {key} is cancelled, but {posted} stands posted."
    for key, stated, paid in unequal(bills, "pk", "payments", "paid"):
        yield f"Bill {key} shows payments of {stated}, but {paid} was paid."
    for key, movement, shown_total in unequal(bills, "pk", "movement", "shown"):
        yield f"Bill {key} moves the balance by {movement}, but its postings come to {shown_total}."


def bills_in_sequence() -> Iterator[str]:
    opening = sum_for_each(Posting.objects.filter(kind=Kind.OPENING), "amount", "shown_on")
    last_due = Window(Lag("amount_due", default=0), partition_by="account_id", order_by="pk")
    rows = Bill.objects.annotate(last_due=last_due, opening=opening)
    for key, previous, last, brought in rows.values_list(
        "pk", "previous_balance", "last_due", "opening"
    ).iterator(_BATCH):
        if previous != last + brought:
            yield f"Bill {key} brings forward {previous}, but {last + brought} was due before it."
    issued = Bill.objects.filter(status=Bill.Status.ISSUED)
    before = issued.filter(account=OuterRef("account"), end_date=OuterRef("start_date"))
    adrift = issued.exclude(start_date=F("account__start_date")).filter(~Exists(before))
    for key in adrift.values_list("pk", flat=True):
        yield f"Bill {key} does not start where another ended."


def bills_recomputed() -> Iterator[str]:
    editions = Edition.objects.in_bulk()
    for bills in batches(Bill.objects.order_by("pk").iterator(_BATCH), _BATCH):
        span = (bills[0].pk, bills[-1].pk)
        lines: dict[int, list[Line]] = defaultdict(list)
        stored = BillLine.objects.filter(bill__id__range=span)
        for key, *line in stored.values_list("bill_id", *Line._fields):
            lines[key].append(Line(*line))
        posted: dict[int, dict[str, Any]] = defaultdict(lambda: defaultdict(int))
        rows = LedgerRow.objects.filter(
            posting__bill__id__range=span, posting__kind=Kind.BILL, posting__reverses=None
        )
        for key, debit, credit, amount in rows.values_list(
            "posting__bill", "debit", "credit", "amount"
        ):
            posted[key][credit] += amount
            posted[key][debit] -= amount
        for bill in bills:
            bill.edition = editions[bill.edition_id]
            try:
                yield from _recompute(bill, lines[bill.pk], posted[bill.pk])
            except _UNREADABLE as error:
                yield f"Bill {bill.pk} cannot be recomputed: {error}"


def _recompute(bill: Bill, lines: list[Line], posted: dict[str, Any]) -> Iterator[str]:
    unit = Unit(bill.unit)
    if bill.stored_readings and (usage := total_usage(bill.readings, unit)) != bill.usage:
        yield f"Bill {bill.pk} is for {bill.usage} {unit}, but its reads give {usage}."
    parts = bill.parts
    if (last := max(part.window.end for part in parts)) != bill.end_date:
        yield f"Bill {bill.pk} ends on {bill.end_date}, but was priced until {last}."
    if moved := sum(part.usage or 0 for part in parts if part.is_portion):
        rests = {part.usage for part in parts if part.usage is not None and not part.is_portion}
        if rests != {bill.usage - moved}:
            yield f"Bill {bill.pk} is for {bill.usage} {unit}, but its schedules share another sum."
    fresh = [
        line
        for part in parts
        for line in part.rate(
            bill.edition.tariff, bill.period, bill.usage, unit, bill.priced_on
        ).lines
    ]

    def figures(of: list[Line]) -> list[tuple[object, ...]]:
        return [(line.code, line.quantity, line.rate, line.amount, line.category) for line in of]

    if figures(fresh) != figures(lines):
        total = sum(line.amount for line in fresh)
        yield f"Bill {bill.pk} has lines that differ from its tariff's, which come to {total}."
    for gl, amount, _ in entries_for(fresh):
        if posted[gl] != amount:
            yield f"Bill {bill.pk} should credit {amount} to {gl}, but credits {posted[gl]}."


def unequal(rows: QuerySet[Any], name: str, left: str, right: str) -> Iterator[tuple[Any, ...]]:
    """The three named values, of each row in which the last two differ."""
    return rows.exclude(**{left: F(right)}).values_list(name, left, right).iterator(_BATCH)


CHECKS = {
    "Balances against the ledger": balances_against_ledger,
    "Postings against their rows": postings_against_their_rows,
    "Payments against their postings": payments_against_postings,
    "Deposits against the ledger": deposits_against_ledger,
    "Late charges against their postings": late_charges_against_postings,
    "Bills against their lines and postings": bills_against_postings,
    "Bills in sequence": bills_in_sequence,
    "Bills recomputed": bills_recomputed,
}
