from accounts.loaders.base import ACCOUNT, AccountRowLoader
from billing.models import Pledge
from billing.operations.pledges import NewPledge, record_pledges
from common.money import format_money
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, Row


class PledgeLoader(AccountRowLoader[NewPledge]):
    kind = "pledges"
    permission = "billing.add_pledge"
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("pledge date", "date pledged", "promised on"),
            help="When it was promised",
        ),
        Column(
            "amount",
            synonyms=("pledge amount", "amount pledged", "benefit"),
            help="What was promised",
            numeric=True,
        ),
        Column(
            "reference",
            synonyms=("ref", "pledge number", "voucher", "voucher number"),
            help="Unique within the account",
        ),
        Column("agency", synonyms=("agency name", "pledged by"), help="Who will pay"),
        Column("program", False, ("programme",), ", ".join(Pledge.Programme.values)),
        Column("last_date", False, ("expires", "valid until"), "As the book says, if blank"),
    )

    def parse(self, row: Row) -> NewPledge:
        account = self.account(row)
        programme = row.text("program", default=Pledge.Programme.OTHER).lower()
        if programme not in Pledge.Programme.values:
            raise Refusal(f"program must be one of {', '.join(Pledge.Programme.values)}.")
        order = account.utility.date_order
        return NewPledge(
            account=account,
            date=self.local_date(row, "date"),
            amount=row.money("amount"),
            reference=row.identifier("reference"),
            agency=row.text("agency"),
            programme=programme,
            last_date=self.date(row, "last_date", order) if row.has("last_date") else None,
        )

    def describe(self, entry: NewPledge) -> str:
        promised = f"{format_money(entry.amount)} on {entry.date}"
        return f"{entry.agency} pledged {promised} to account {entry.account.number}"

    def store(self, entries: list[NewPledge]) -> list[Outcome]:
        return record_pledges(entries, actor=self.options.actor)
