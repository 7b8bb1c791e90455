from decimal import Decimal
from typing import ClassVar

from django.utils import timezone

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from common.numbers import QUANTITY_PLACES, ZERO, grouped, round_to
from common.outcomes import Outcome
from common.tables import Column, Row
from common.units import parse_unit
from supply.models import Contract, ContractDay
from supply.operations.contracts.agreements import NewContract, load_contracts
from supply.operations.contracts.days import NewDay, record_days
from supply.queries.contracts import standing_rights

_DATE = Column("date", synonyms=("gas day", "day"), help="The gas day")
_REASON = Column("reason", required=False, help="With one, the row corrects the day's figure")


class ContractLoader(AccountRowLoader[NewContract]):
    kind = "service-contracts"
    permission = "supply.add_contract"
    columns = (
        ACCOUNT,
        Column(
            "start_date",
            synonyms=("start", "from", "effective date"),
            help="The contract's first day",
        ),
        Column("firm_demand", synonyms=("contract demand", "firm"), numeric=True, help="A day"),
        Column(
            "end_date", synonyms=("end", "until"), required=False, help="The day after its last"
        ),
        Column(
            "interruptible_demand",
            synonyms=("interruptible",),
            required=False,
            help="A day",
            numeric=True,
        ),
        Column(
            "storage_entitlement",
            synonyms=("storage",),
            required=False,
            help="What may be withdrawn in a day",
            numeric=True,
        ),
    )

    def parse(self, row: Row) -> NewContract:
        account = self.account(row)
        start = self.date(row, "start_date", account.utility.date_order)
        end = (
            self.date(row, "end_date", account.utility.date_order) if row.has("end_date") else None
        )
        standing = standing_rights(account, start)
        rights = standing._replace(
            firm_demand=round_to(row.decimal("firm_demand"), QUANTITY_PLACES),
            interruptible_demand=_figure(row, "interruptible_demand", ZERO),
            storage_entitlement=_figure(row, "storage_entitlement", standing.storage_entitlement),
        )
        return NewContract(account, start, end, rights)

    def describe(self, entry: NewContract) -> str:
        firm = grouped(entry.rights.firm_demand)
        return f"Account {entry.account.number}: {firm} a day, firm, from {entry.start_date}"

    def store(self, entries: list[NewContract]) -> list[Outcome]:
        return load_contracts(entries, actor=self.options.actor, now=timezone.now())


class _DayLoader(AccountRowLoader[NewDay]):
    permission = "supply.add_contractday"
    may_be_given = ("account", "unit")
    figure: ClassVar[ContractDay.Kind]

    def parse(self, row: Row) -> NewDay:
        account = self.account(row)
        return NewDay(
            account,
            self.figure,
            self.date(row, "date", account.utility.date_order),
            row.decimal(self.figure),
            parse_unit(self.identifier(row, "unit")),
            row.text("reason", default=""),
        )

    def describe(self, entry: NewDay) -> str:
        quantity = f"{grouped(entry.quantity)} {entry.unit.label}"
        return f"Account {entry.account.number}: a {entry.kind} of {quantity} on {entry.date}"

    def store(self, entries: list[NewDay]) -> list[Outcome]:
        outcomes, rebilled = record_days(entries, actor=self.options.actor, now=timezone.now())
        if rebilled.cancelled:
            self.notes.append(str(rebilled))
        touched = Contract.objects.filter(account__in={each.account for each in entries})
        for contract in touched.exclude(rebill_from=None).select_related("account"):
            self.notes.append(
                f"Bills of account {contract.account.number} await a correction: see its alert."
            )
        return outcomes


class ContractVolumeLoader(_DayLoader):
    kind = "contract-volumes"
    figure = ContractDay.Kind.VOLUME
    columns = (
        ACCOUNT,
        _DATE,
        Column("volume", synonyms=("quantity", "usage"), numeric=True, help="All meters together"),
        Column("unit", synonyms=("units", "uom"), help="cf, ccf, mcf or m3"),
        _REASON,
    )


class StorageWithdrawalLoader(_DayLoader):
    kind = "storage-withdrawals"
    figure = ContractDay.Kind.WITHDRAWAL
    columns = (
        ACCOUNT,
        _DATE,
        Column(
            "withdrawal",
            synonyms=("withdrawn", "quantity"),
            help="Taken from storage that day",
            numeric=True,
        ),
        Column("unit", synonyms=("units", "uom"), help="gj, mj, dth or therm"),
        _REASON,
    )


def _figure(row: Row, name: str, default: Decimal) -> Decimal:
    return round_to(row.decimal(name), QUANTITY_PLACES) if row.has(name) else default
