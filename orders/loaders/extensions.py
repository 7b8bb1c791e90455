from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from accounts.loaders.base import ACCOUNT
from accounts.models import Account
from accounts.queries import ByNumber
from common.loading import Loader
from common.money import NO_MONEY, format_money
from common.numbers import QUANTITY_PLACES, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal
from common.tables import Column, Row, Table
from orders.operations.extensions.loading import OldShare, bring_share_forward
from orders.rules.extensions import MOST_CUSTOMERS
from tariffs.loaders import UTILITY
from tariffs.queries import Utilities


class ExtensionLoader(Loader[OldShare]):
    kind = "extensions"
    permission = "billing.adjust_balance"
    may_be_given = ("utility",)
    columns = (
        Column(
            "agreement",
            synonyms=("agreement number", "reference", "extension", "contract"),
            help="Its number, on a row for each applicant",
        ),
        UTILITY,
        Column("date", synonyms=("agreement date", "agreed", "signed"), help="When it was agreed"),
        Column(
            "feet",
            synonyms=("length", "footage"),
            help="The length of the whole extension",
            numeric=True,
        ),
        Column(
            "cost",
            synonyms=("estimated cost", "total cost"),
            help="Of the whole extension",
            numeric=True,
        ),
        Column(
            "name", synonyms=("applicant", "depositor", "customer name"), help="The applicant's"
        ),
        Column("address", synonyms=("service address",), help="The applicant's premises"),
        Column(
            "deposit",
            synonyms=("share", "amount"),
            numeric=True,
            help="This applicant's share of the net cost, whether deposited or paid for monthly",
        ),
        Column("customers", False, help="Those whose free footage this applicant had; else 1"),
        Column("refunded", False, numeric=True, help="What earlier taps took off this share"),
        Column("taps", False, help="How many there have been"),
        Column("completed", False, ("completion date",), help="Else the agreement's date"),
        Column("place", False, ("street", "location"), help="Where the main runs"),
        Column("mailing_address", False, help="Where mail goes, if not to the address"),
        replace(ACCOUNT, required=False, help="The gas account at the applicant's premises"),
        Column("annual_rate", False, numeric=True, help="For an applicant who pays monthly"),
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()

    def look_up(self, rows: Sequence[Row]) -> None:
        self._accounts = ByNumber(Account.objects.all(), self.identifiers(rows, "account"))

    def parse(self, row: Row) -> OldShare:
        utility = self._utilities.named(self.identifier(row, "utility"))
        agreed = self.date(row, "date", utility.date_order)
        is_dated, address = row.has("completed"), row.text("address", max_length=300)
        return OldShare(
            utility=utility,
            reference=row.identifier("agreement"),
            place=row.text("place", default=address, max_length=300),
            agreed=agreed,
            completed=self.date(row, "completed", utility.date_order) if is_dated else agreed,
            feet=_feet(row),
            cost=row.money("cost"),
            taps=_count(row, "taps", 0),
            name=row.text("name"),
            address=address,
            mailing_address=row.text("mailing_address", default="", max_length=300),
            customers=_count(row, "customers", 1),
            share=row.money("deposit"),
            refunded=row.money("refunded") if row.has("refunded") else NO_MONEY,
            account=self._accounts.get(row.identifier("account")) if row.has("account") else None,
            annual_rate=row.fraction("annual_rate") if row.has("annual_rate") else None,
        )

    def describe(self, entry: OldShare) -> str:
        verb = "deposited" if entry.annual_rate is None else "pays monthly on"
        share = format_money(entry.share)
        return f"{entry.name} {verb} {share} under agreement {entry.reference} of {entry.agreed}"

    def store(self, entries: list[OldShare]) -> list[Outcome]:
        def bring(old: OldShare) -> Stored:
            return bring_share_forward(old, actor=self.options.actor, today=old.utility.today())

        return attempt_each(bring, entries)


def _feet(row: Row) -> Decimal:
    if (feet := row.decimal("feet")) != round_to(feet, QUANTITY_PLACES):
        raise Refusal(f"feet has more than {QUANTITY_PLACES} decimal places.")
    return feet


def _count(row: Row, name: str, default: int) -> int:
    if (count := row.integer(name) if row.has(name) else default) > MOST_CUSTOMERS:
        raise Refusal(f"{name} is too large: {count}.")
    return count
