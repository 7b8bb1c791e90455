"""Proving the books. Each check yields a sentence for every difference that it finds."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.models import Account
from billing.models import (
    Allocation,
    Bill,
    Deposit,
    Instalment,
    LateCharge,
    LedgerRow,
    Payment,
    Posting,
)
from billing.queries.balances import sum_for_each, with_balances
from billing.rules.chart import GL, Kind
from common.db.expressions import money
from common.db.side_streams import SideStream
from common.exports import streamed
from common.money import NO_MONEY


def total(field: str, only: Q | None = None) -> Sum:
    """Over a join. A whole table is summed in one pass, whatever the planner believes of it."""
    return Sum(field, filter=only, default=0)


def _net_debits(gl: GL, rows: str = "") -> Any:
    debits, credits = (
        total(f"{rows}amount", Q(**{f"{rows}{side}": gl})) for side in ("debit", "credit")
    )
    return money(debits - credits)


def ledger_balance(gl: GL, by: str = "posting__account") -> Any:
    """Debits less credits, for each row of the outer query."""
    rows = LedgerRow.objects.all()
    debits = sum_for_each(rows.filter(debit=gl), "amount", by)
    return money(debits - sum_for_each(rows.filter(credit=gl), "amount", by))


def _balances_against_ledger() -> Iterator[str]:
    held_in = {
        "receivable": GL.RECEIVABLE,
        "budget_variance": GL.BUDGET_DEFERRED,
        "instalments_to_come": GL.INSTALMENTS_DEFERRED,
    }
    by_account = LedgerRow.objects.order_by("posting__account_id").values_list("posting__account")
    ledger = SideStream(
        by_account.annotate(**{name: _net_debits(gl) for name, gl in held_in.items()})
    )
    accounts = with_balances(Account.objects.order_by("pk")).values_list("pk", "number", *held_in)
    for key, number, *figures in streamed(accounts):
        (booked,) = ledger.skip_to(key) or [(NO_MONEY,) * len(held_in)]
        for gl, held, net in zip(held_in.values(), figures, booked, strict=True):
            if held != net:
                yield f"Account {number}: its {gl} balance is {held}, but the ledger has {net}."
    transfers = Posting.objects.filter(kind=Kind.TRANSFER).values_list("account__utility__code")
    for utility, net in transfers.annotate(net=Sum("amount")).exclude(net=0):
        yield f"{utility}: transfers between accounts come to {net}, not to nothing."


def _postings_against_their_rows() -> Iterator[str]:
    postings = Posting.objects.values("pk", "amount")
    summed = postings.annotate(ledger=_net_debits(GL.RECEIVABLE, "rows__"))
    for key, amount, ledger in unequal(summed, "pk", "amount", "ledger"):
        yield f"Posting {key} is for {amount}, but its ledger rows come to {ledger}."
    allocations = Allocation.objects.all()
    applied, settled = (sum_for_each(allocations, "amount", side) for side in ("credit", "debit"))
    unsettled = postings.annotate(left=money(F("amount") + applied - settled))
    for key, open_amount, left in unequal(unsettled, "pk", "open_amount", "left"):
        yield f"Posting {key} has {open_amount} open, but its allocations leave {left}."
    for key, *_ in unequal(allocations, "pk", "credit__account", "debit__account"):
        yield f"Allocation {key} joins the postings of two accounts."
    for field, model in (("bill", Bill), ("shown_on", Bill), ("reverses", Posting)):
        own = model._default_manager.filter(pk=OuterRef(field), account=OuterRef("account"))
        astray = Posting.objects.filter(~Exists(own), **{f"{field}__isnull": False})
        for key, other in streamed(astray.values_list("pk", field)):
            yield (
                f"Posting {key} is tied to {model._meta.verbose_name} {other}, "
                "which is missing or is a record of another account."
            )
    orphans = LedgerRow.objects.filter(~Exists(Posting.objects.filter(pk=OuterRef("posting"))))
    for key in streamed(orphans.values_list("posting", flat=True).distinct()):
        yield f"Posting {key} is missing, but has ledger rows."
    mirrors = Posting.objects.exclude(reverses=None).annotate(undone=money(F("amount") * -1))
    for key, undone, original in unequal(mirrors, "pk", "undone", "reverses__amount"):
        yield f"Posting {key} reverses {undone}, but the original is for {original}."
    billed = Instalment.objects.exclude(posting=None)
    for key, amount, posted in unequal(billed, "posting", "amount", "posting__amount"):
        yield f"Posting {key} is for {posted}, but its instalment is for {amount}."


def _payments_against_postings() -> Iterator[str]:
    cash = total("posting__rows__amount", Q(posting__rows__debit=GL.CASH))
    summed = Payment.objects.values("pk", "amount").annotate(cash=cash)
    for key, amount, received in unequal(summed, "pk", "amount", "cash"):
        yield f"{_payment(key)} is for {amount}, but cash was debited {received}."
    for key, day, posted in unequal(Payment.objects.all(), "pk", "date", "posting__date"):
        yield f"{_payment(key)} is dated {day}, but was posted for {posted}."
    for key, *_ in unequal(Payment.objects.all(), "pk", "account", "posting__account"):
        yield f"{_payment(key)} was posted to another account."
    lost = Posting.objects.filter(kind=Kind.PAYMENT, reverses=None, payment=None)
    for key in lost.values_list("pk", flat=True):
        yield f"Posting {key} is a payment that is not on record."


def _payment(key: int) -> str:
    payment = Payment.objects.select_related("account").get(pk=key)
    return f"Payment {payment.reference} on account {payment.account.number}"


def _deposits_against_ledger() -> Iterator[str]:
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


def _late_charges_against_postings() -> Iterator[str]:
    stands, is_posted = Q(status=LateCharge.Status.STANDING), Q(posting__reversal=None)
    wrong = LateCharge.objects.filter((stands & ~is_posted) | (~stands & is_posted))
    for key, status in wrong.values_list("posting", "status"):
        yield f"Posting {key} is a late charge on record as {status}, but the ledger differs."
    lost = Posting.objects.filter(kind=Kind.LATE_CHARGE, reverses=None, late_charge=None)
    for key in lost.values_list("pk", flat=True):
        yield f"Posting {key} is a late charge that is not on record."


def unequal(rows: QuerySet[Any], name: str, left: str, right: str) -> Iterator[tuple[Any, ...]]:
    """The three named values, of each row in which the last two differ."""
    return streamed(rows.exclude(**{left: F(right)}).values_list(name, left, right))


CHECKS = {
    "Balances against the ledger": _balances_against_ledger,
    "Postings against their rows": _postings_against_their_rows,
    "Payments against their postings": _payments_against_postings,
    "Deposits against the ledger": _deposits_against_ledger,
    "Late charges against their postings": _late_charges_against_postings,
}
