"""Recording money that came in, and turning it into payments on accounts."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from django.db import models, transaction

from accounts.models import Account
from accounts.operations.records import lock_keys
from billing.models import Payment, Receipt, ReceiptPart, SuspenseRow
from billing.operations.months import OpenBooks
from billing.operations.payments import NewPayment, take_payments
from billing.operations.suspense_rows import draft_move
from billing.queries.matching import payments_near, references_in_the_way
from billing.rules.repeats import OnRecord, keyed_already, lookalike, unused_reference
from billing.rules.suspense import Move
from common.db.bulk import insert_rows, reserve_ids
from common.money import NO_MONEY
from common.outcomes import Stored
from common.refusals import Refusal, refuse_if_any

Parts = Mapping[Account, Decimal]
_MAY_BE_A_CHECK = (Payment.Method.CHECK, Payment.Method.OTHER)


class NewReceipt(NamedTuple):
    receipt: Receipt
    """Not yet saved. If the parts leave something over, its `query` says why."""
    parts: Parts


@transaction.atomic(savepoint=False)
def record_receipts(arrivals: Sequence[NewReceipt], *, actor: str) -> Decimal:
    """Credits what is certain, and holds the rest. Returns the sum that had been keyed before."""
    if not arrivals:
        return NO_MONEY
    receipts = [each.receipt for each in arrivals]
    for receipt, key in zip(receipts, reserve_ids(Receipt, len(receipts)), strict=True):
        receipt.pk = key
    credits = Credits(receipts, {account.pk for each in arrivals for account in each.parts})
    rows, books = [], OpenBooks()
    for receipt, parts in arrivals:
        rest = receipt.amount
        if doubts := credits.doubts(receipt, parts):
            receipt.query = " ".join(doubts)
        else:
            credits.add(receipt, parts)
            rest -= sum(parts.values())
        if rest:
            day, why = receipt.date, receipt.query
            rows.append(
                draft_move(receipt, Move.HELD, rest, books, day=day, actor=actor, reason=why)
            )
    _insert(Receipt, receipts, with_keys=True)
    _insert(SuspenseRow, rows)
    credits.save(actor=actor)
    return credits.keyed


@transaction.atomic(savepoint=False)
def hold_unplaced(receipts: Sequence[Receipt], *, actor: str) -> list[Stored]:
    """Puts each in suspense whole, unless its fingerprint is known."""
    stored = Receipt.objects.filter(fingerprint__in=[each.fingerprint for each in receipts])
    known = set(stored.values_list("fingerprint", flat=True))
    fresh, outcomes = [], []
    for receipt in receipts:
        if is_new := receipt.fingerprint not in known:
            known.add(receipt.fingerprint)
            fresh.append(NewReceipt(receipt, {}))
        outcomes.append(Stored.ADDED if is_new else Stored.ALREADY_THERE)
    record_receipts(fresh, actor=actor)
    return outcomes


class Credits:
    """Payments made from receipts, decided in memory and saved in a fixed number of queries."""

    def __init__(self, receipts: Sequence[Receipt], account_ids: Collection[int]) -> None:
        lock_keys(account_ids)
        self.keyed = NO_MONEY
        self._on_record = payments_near(receipts, account_ids)
        self._used = references_in_the_way(map(_reference, receipts), account_ids)
        self._new: list[tuple[Receipt, NewPayment]] = []
        self._parts: list[ReceiptPart] = []

    def doubts(self, receipt: Receipt, parts: Parts) -> list[str]:
        doubts = []
        for account, amount in parts.items():
            others = self._others(receipt, account)
            if keyed_already(receipt.paper, amount, others):
                continue
            if twin := lookalike(receipt.paper, amount, others):
                doubts.append(f"It may repeat {twin}, which account {account.number} has.")
        return doubts

    def add(self, receipt: Receipt, parts: Parts, *, is_separate: bool = False) -> None:
        """A part that was keyed before is tied to that payment, unless it `is_separate`."""
        for account, amount in parts.items():
            others = [] if is_separate else self._others(receipt, account)
            on_record = self._on_record[account.pk]
            if keyed := keyed_already(receipt.paper, amount, others):
                self.keyed += amount
                on_record.remove(keyed)
                self._parts.append(
                    ReceiptPart(receipt=receipt, payment_id=keyed.key, was_keyed=True)
                )
            else:
                reference = unused_reference(_reference(receipt), self._used[account.pk])
                self._used[account.pk].add(reference.lstrip("0"))
                payment = NewPayment(account, receipt.date, amount, reference, receipt.method)
                self._new.append((receipt, payment))
            paper = receipt.paper._replace(amount=amount)
            on_record.append(OnRecord(0, paper, receipt=receipt.pk))

    def save(self, *, actor: str) -> None:
        payments = [payment for _, payment in self._new]
        outcomes = take_payments(payments, actor=actor)
        refuse_if_any([str(each) for each in outcomes if isinstance(each, Refusal)])
        taken = Payment.objects.filter(
            account__in={payment.account.pk for payment in payments},
            date__in={payment.date for payment in payments},
        ).values_list("account", "reference", "pk")
        keys = {(account, reference): key for account, reference, key in taken}
        for receipt, payment in self._new:
            key = keys[payment.account.pk, payment.reference]
            self._parts.append(ReceiptPart(receipt=receipt, payment_id=key, was_keyed=False))
        _insert(ReceiptPart, self._parts)

    def _others(self, receipt: Receipt, account: Account) -> list[OnRecord]:
        if receipt.method not in _MAY_BE_A_CHECK:
            return []
        return [each for each in self._on_record[account.pk] if each.receipt != receipt.pk]


def _reference(receipt: Receipt) -> str:
    return receipt.reference or f"RECEIPT-{receipt.pk}"


def _insert(
    model: type[models.Model], records: Sequence[models.Model], *, with_keys: bool = False
) -> None:
    """On SQLite, `bulk_create` would take a query for every few dozen."""
    fields = model._meta.concrete_fields
    names = [field.attname for field in fields if with_keys or not field.primary_key]
    insert_rows(model, names, list(map(attrgetter(*names), records)))
