from collections.abc import Sequence
from datetime import date
from typing import ClassVar, TypeVar

from accounts.models import Account
from accounts.queries import ByNumber
from common.loading import Loader
from common.tables import Column, Row, Table
from tariffs.queries import Utilities

_Entry = TypeVar("_Entry")

ACCOUNT = Column(
    "account",
    synonyms=("account number", "acct", "acct number", "account id", "acct id"),
    help="The account's number",
)
METER = Column(
    "meter",
    synonyms=("meter number", "meter id", "meter serial", "serial number", "serial"),
    help="The meter's number",
)


class AccountRowLoader(Loader[_Entry]):
    """For a table in which each row is about an account that exists."""

    may_be_given: ClassVar[tuple[str, ...]] = ("account",)

    def begin(self, table: Table) -> None:
        self._utilities = Utilities().by_id

    def look_up(self, rows: Sequence[Row]) -> None:
        self._accounts = ByNumber(Account.objects.all(), self.identifiers(rows, "account"))

    def account(self, row: Row) -> Account:
        account = self._accounts.get(self.identifier(row, "account"))
        account.utility = self._utilities[account.utility_id]
        return account

    def local_date(self, row: Row, name: str) -> date:
        return self.past_date(row, name, self.account(row).utility.date_order)
