from accounts.loaders.base import ACCOUNT, AccountRowLoader
from common.money import format_money
from common.outcomes import Outcome
from common.tables import Column, Row
from orders.operations.service_lines.loading import LineInForce, bring_lines_forward


class ServiceLineLoader(AccountRowLoader[LineInForce]):
    kind = "service-lines"
    permission = "billing.adjust_balance"
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("agreement date", "signed", "date signed", "signed on"),
            help="When it was agreed",
        ),
        Column(
            "balance",
            synonyms=("unbilled balance", "remaining balance", "balance remaining"),
            help="What has not been billed yet",
            numeric=True,
        ),
        Column(
            "months_left",
            synonyms=("months remaining", "payments left", "payments remaining"),
            help="Monthly payments still to be billed",
        ),
        Column(
            "owner",
            required=False,
            synonyms=("owner name", "signed by"),
            help="Of the premises, if it is not the account's customer",
        ),
    )

    def parse(self, row: Row) -> LineInForce:
        return LineInForce(
            self.account(row),
            self.local_date(row, "date"),
            row.money("balance"),
            row.integer("months_left"),
            row.text("owner", default=""),
        )

    def describe(self, entry: LineInForce) -> str:
        return (
            f"Account {entry.account.number} has {format_money(entry.balance)} to pay over "
            f"{entry.months_left} months, for a line agreed on {entry.signed_date}"
        )

    def store(self, entries: list[LineInForce]) -> list[Outcome]:
        return bring_lines_forward(entries, actor=self.options.actor)
