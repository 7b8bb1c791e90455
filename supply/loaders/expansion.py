from datetime import date

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from accounts.models import Account
from common.outcomes import Outcome
from common.tables import Column, Row
from supply.operations.expansion.joining import bring_in_first_services
from tariffs.queries import latest_today

_Entry = tuple[Account, date]


class FirstServiceLoader(AccountRowLoader[_Entry]):
    kind = "first-service"
    permission = "supply.add_firstservice"
    columns = (
        ACCOUNT,
        Column(
            "date",
            synonyms=("first service", "attached", "date attached", "initial service"),
            help="When the account's premises were first served, whoever was the customer",
        ),
    )

    def parse(self, row: Row) -> _Entry:
        return self.account(row), self.local_date(row, "date")

    def describe(self, entry: _Entry) -> str:
        account, day = entry
        return f"{account.number}: premises first served on {day}"

    def store(self, entries: list[_Entry]) -> list[Outcome]:
        return bring_in_first_services(entries, actor=self.options.actor, today=latest_today())
