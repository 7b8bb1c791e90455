from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.models import Payment
from billing.operations.payments import NewPayment, take_payments
from common.money import format_money
from common.outcomes import Outcome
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
            "amount", synonyms=("payment amount", "amount paid", "payment", "paid"), numeric=True
        ),
        Column(
            "reference",
            synonyms=(
                "ref",
                "reference number",
                "ref number",
                "check number",
                "cheque number",
                "check",
            ),
            help="Unique within the account",
        ),
        Column("method", False, ("payment method",), ", ".join(Payment.Method.values)),
    )

    def parse(self, row: Row) -> NewPayment:
        method = row.text("method", default="").lower()
        return NewPayment(
            account=self.account(row),
            date=self.local_date(row, "date"),
            amount=row.money("amount"),
            reference=row.identifier("reference"),
            method=_METHODS.get(method, Payment.Method.OTHER),
        )

    def describe(self, entry: NewPayment) -> str:
        paid = f"{format_money(entry.amount)} on {entry.date}"
        return f"Account {entry.account.number} paid {paid}, reference {entry.reference}"

    def store(self, entries: list[NewPayment]) -> list[Outcome]:
        return take_payments(entries, actor=self.options.actor)
