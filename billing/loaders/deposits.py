from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.operations.deposits import HeldDeposit, bring_deposits_forward
from common.money import format_money
from common.outcomes import Outcome
from common.tables import Column, Row


class DepositLoader(AccountRowLoader[HeldDeposit]):
    kind = "deposits"
    permission = "billing.adjust_balance"
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("deposit date", "date paid", "paid on", "received", "held since"),
            help="When it was paid. Interest runs from this day",
        ),
        Column(
            "amount",
            synonyms=("deposit", "deposit amount", "amount held"),
            help="What is held",
            numeric=True,
        ),
    )

    def parse(self, row: Row) -> HeldDeposit:
        return HeldDeposit(self.account(row), self.local_date(row, "date"), row.money("amount"))

    def describe(self, entry: HeldDeposit) -> str:
        amount = format_money(entry.amount)
        return f"Account {entry.account.number} has had {amount} on deposit since {entry.date}"

    def store(self, entries: list[HeldDeposit]) -> list[Outcome]:
        return bring_deposits_forward(entries, actor=self.options.actor)
