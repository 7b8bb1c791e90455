from billing.operations.gl_codes import NewCode, add_codes
from billing.rules.chart import GL
from common.loading import Loader
from common.outcomes import Outcome
from common.tables import Column, Row, Table
from tariffs.loaders import UTILITY
from tariffs.queries import Utilities

_ACCOUNTS = {gl.value: gl for gl in GL}


class GLCodeLoader(Loader[NewCode]):
    kind = "gl-codes"
    permission = "billing.add_glcode"
    may_be_given = ("utility",)
    columns = (
        UTILITY,
        Column("ledger_account", synonyms=("account",), help=", ".join(GL)),
        Column(
            "code",
            synonyms=("gl account", "gl code", "account code", "account number"),
            help="Its number in the utility's own books",
        ),
        Column("name", False, ("gl name", "account name", "title"), "In the utility's own books"),
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def parse(self, row: Row) -> NewCode:
        spelling = "-".join(row.text("ledger_account").lower().split())
        return NewCode(
            self._utilities.named(self.identifier(row, "utility")),
            _ACCOUNTS.get(spelling) or row.choice("ledger_account", _ACCOUNTS),
            # Not `identifier`, which would take account 142.00 for a mangled 142.
            row.text("code", max_length=64),
            row.text("name", default=""),
        )

    def describe(self, entry: NewCode) -> str:
        return f"{entry.utility.code}: {entry.account} is {entry.code} {entry.name}".strip()

    def store(self, entries: list[NewCode]) -> list[Outcome]:
        return add_codes(entries, actor=self.options.actor)
