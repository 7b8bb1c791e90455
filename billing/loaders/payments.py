from collections import defaultdict
from collections.abc import Sequence

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.models import Payment
from billing.operations.payments import NewPayment, take_payments
from common.db.expressions import WithoutLeadingZeros
from common.money import format_money
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, Row

_METHODS = {method: method for method in Payment.Method.values} | {
    "cheque": "check",
    "ach": "bank",
    "eft": "bank",
    "credit card": "card",
    "debit card": "card",
}


class PaymentLoader(AccountRowLoader[NewPayment]):
    kind = "payments"
    permission = "billing.add_payment"
    columns = (
        ACCOUNT,
        Column("date", synonyms=("payment date", "date paid", "paid on", "received")),
        Column(
            "amount",
            synonyms=("payment amount", "amount paid", "amt", "payment", "paid"),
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
    )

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

    def parse(self, row: Row) -> NewPayment:
        method = row.text("method", default="").lower()
        payment = NewPayment(
            account=self.account(row),
            date=self.local_date(row, "date"),
            amount=row.money("amount"),
            reference=row.identifier("reference"),
            method=_METHODS.get(method, Payment.Method.OTHER),
        )
        self._refuse_twin(payment)
        if payment.date < payment.account.start_date:
            self.doubt(row, "is dated before its account starts")
        return payment

    def describe(self, entry: NewPayment) -> str:
        paid = f"{format_money(entry.amount)} on {entry.date}"
        return f"Account {entry.account.number} paid {paid}, reference {entry.reference}"

    def store(self, entries: list[NewPayment]) -> list[Outcome]:
        return take_payments(entries, actor=self.options.actor)

    def _refuse_twin(self, payment: NewPayment) -> None:
        """A file that has been through a spreadsheet must not pay check 001001 again as 1001."""
        facts = (payment.account.pk, payment.date, payment.amount, payment.reference.lstrip("0"))
        if (spellings := self._spellings.get(facts)) and payment.reference not in spellings:
            raise Refusal(
                f"Payment {payment.reference} looks like {spellings[0]}, which is loaded already: "
                "a spreadsheet may have dropped its leading zeros."
            )
