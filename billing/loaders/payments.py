from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.models import Payment, Receipt
from billing.operations.payments import NewPayment, check_payment, take_payments
from billing.operations.receipts import hold_unplaced
from billing.rules.repeats import fingerprint
from common.db.expressions import WithoutLeadingZeros
from common.money import format_money
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, FileRefusal, Row, Table
from tariffs.queries import Utilities

_METHODS = {method: method for method in Payment.Method.values} | {
    "cheque": "check",
    "ach": "bank",
    "eft": "bank",
    "credit card": "card",
    "debit card": "card",
}
_Entry = NewPayment | Receipt
"""A receipt is money that has, or once had, no account."""


class PaymentLoader(AccountRowLoader[_Entry]):
    kind = "payments"
    may_be_given = ("account", "suspense")
    permission = "billing.add_payment"
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("payment date", "date paid", "paid on", "received"),
            help="When it was received",
        ),
        Column(
            "amount",
            synonyms=("payment amount", "amount paid", "amt", "payment", "paid"),
            help="What was paid",
            numeric=True,
        ),
        Column(
            "reference",
            synonyms=(
                *("ref", "reference number", "ref number", "payment reference", "check number"),
                *("cheque number", "check", "receipt number", "receipt", "transaction id"),
            ),
            help="Unique within the account",
        ),
        Column("method", False, ("payment method",), ", ".join(Payment.Method.values)),
        Column("suspense", False, help="The utility that holds it if its account is unknown"),
    )

    def begin(self, table: Table) -> None:
        super().begin(table)
        self._books = Utilities()
        if code := self.options.given.get("suspense"):
            self._books.named(code)
        self._held: dict[tuple[date, Decimal, str], list[Receipt]] = defaultdict(list)
        for each in Receipt.objects.filter(batch=None):
            self._held[each.date, each.amount, each.reference.lstrip("0")].append(each)

    def look_up(self, rows: Sequence[Row]) -> None:
        super().look_up(rows)
        stored = Payment.objects.annotate(bare=WithoutLeadingZeros("reference")).filter(
            account__number__in=self.identifiers(rows, "account"),
            bare__in={each.lstrip("0") for each in self.identifiers(rows, "reference")},
        )
        self._spellings = defaultdict(list)
        for *facts, reference in stored.values_list(
            "account", "date", "amount", "bare", "reference"
        ):
            self._spellings[tuple(facts)].append(reference)

    def parse(self, row: Row) -> _Entry:
        try:
            account = self.account(row)
        except FileRefusal:
            raise
        except Refusal as unknown:
            return self._for_suspense(row, unknown)
        payment = NewPayment(
            account=account,
            date=self.local_date(row, "date"),
            amount=row.money("amount"),
            reference=row.identifier("reference"),
            method=_method(row),
        )
        facts = (payment.date, payment.amount, payment.reference.lstrip("0"))
        if spellings := self._spellings.get((account.pk, *facts)):
            _refuse_twin(payment, spellings)
        elif receipt := _sent_to_suspense(payment, self._held.get(facts, [])):
            self.doubt(row, "went to suspense in an earlier load, and is to be applied there")
            return receipt
        if payment.date < account.start_date:
            self.doubt(row, "is dated before its account starts")
        return payment

    def describe(self, entry: _Entry) -> str:
        paid = f"{format_money(entry.amount)} on {entry.date}, reference {entry.reference}"
        if isinstance(entry, Receipt):
            return f"To suspense: {paid}"
        return f"Account {entry.account.number} paid {paid}"

    def store(self, entries: list[_Entry]) -> list[Outcome]:
        actor = self.options.actor
        taken = iter(take_payments([e for e in entries if isinstance(e, NewPayment)], actor=actor))
        held = iter(hold_unplaced([e for e in entries if isinstance(e, Receipt)], actor=actor))
        return [next(held if isinstance(each, Receipt) else taken) for each in entries]

    def _for_suspense(self, row: Row, unknown: Refusal) -> Receipt:
        if "account" in self.options.given:
            raise unknown
        if not (code := row.text("suspense", default="") or self.options.given.get("suspense")):
            if self.options.skip_bad:
                self.doubt(row, "names no account. Its money is left out; --suspense would keep it")
            raise unknown
        utility, number = self._books.named(code), row.text("account", default="")
        day = self.past_date(row, "date", utility.date_order)
        amount, reference = row.money("amount"), row.identifier("reference")
        check_payment(amount, reference)
        self.doubt(row, "names no account, and so waits in suspense")
        return Receipt(
            utility=utility,
            fingerprint=_fingerprint(number, day, amount, reference),
            date=day,
            amount=amount,
            method=_method(row),
            reference=reference,
            remarks=number,
            query=str(unknown),
        )


def _method(row: Row) -> str:
    return _METHODS.get(row.text("method", default="").lower(), Payment.Method.OTHER)


def _fingerprint(number: str, day: date, amount: Decimal, reference: str) -> str:
    """The same after a spreadsheet has dropped leading zeros."""
    return fingerprint("row", number.lstrip("0"), day, f"{amount:.2f}", reference.lstrip("0"))


def _refuse_twin(payment: NewPayment, spellings: list[str]) -> None:
    """A file that has been through a spreadsheet must not pay check 001001 again as 1001."""
    if payment.reference not in spellings:
        raise Refusal(
            f"Payment {payment.reference} looks like {spellings[0]}, which is loaded already: "
            "a spreadsheet may have dropped its leading zeros."
        )


def _sent_to_suspense(payment: NewPayment, alike: list[Receipt]) -> Receipt | None:
    """Its account may have been opened since, or its row mended. Neither makes it new money."""
    account, day, amount, reference, *_ = payment
    standing = [each for each in alike if each.cancelled != each.amount]
    mark = _fingerprint(account.number, day, amount, reference)
    same = next((each for each in standing if each.fingerprint == mark), None)
    if standing and same is None:
        raise Refusal(
            f"Payment {reference} looks like receipt {standing[0].pk}, which an earlier load sent "
            "to suspense. Apply it from there. If it is another payment, give it another reference."
        )
    return same
