from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from accounts.models import Account
from common.numbers import QUANTITY_PLACES, ZERO, grouped, round_to
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, Row
from common.units import Unit, parse_unit
from supply.models import Supplier, TransportAgreement
from supply.operations.transportation.agreements import Application, Particulars, load_agreements
from supply.operations.transportation.figures import NewFigures, record_figures
from supply.queries.transportation.agreements import agreements, not_cancelled
from supply.queries.transportation.months import published_by
from supply.rules.transportation.agreements import TERM_LIMITS, Assurances, Service
from supply.rules.transportation.balancing import Figure
from supply.rules.transportation.settlements import terms_on
from tariffs.queries import latest_today

_VOLUMES = (Figure.NOMINATED, Figure.DELIVERED, Figure.CONSUMED)


class TransportAgreementLoader(AccountRowLoader[Application]):
    kind = "transport-agreements"
    permission = "supply.add_transportagreement"
    columns = (
        ACCOUNT,
        Column(
            "start_date",
            synonyms=("start", "from", "effective date"),
            help="The first day that Gasworks is to balance",
        ),
        Column("service", synonyms=("service type", "type"), help="firm or interruptible"),
        Column(
            "delivery_point",
            synonyms=("city gate", "gate", "point"),
            help="Where the customer's gas is handed over",
        ),
        Column("capacity", False, synonyms=("mdq",), numeric=True, help="A day, for firm service"),
        Column("supplier", False, synonyms=("marketer",), help="Who sells the customer its gas"),
        Column("monthly_balancing", False, synonyms=("balancing",), help="yes or no"),
        Column("term_start", False, help="If its term began before start_date"),
        *(Column(name, False, numeric=True, help="If not the tariff's") for name in TERM_LIMITS),
        Column("opening_imbalance", False, numeric=True, help="Negative for a shortfall"),
        Column("expected_use", False, numeric=True, help="In a year, if under one is on record"),
    )

    def parse(self, row: Row) -> Application:
        account = self.account(row)
        order = account.utility.date_order
        return Application(
            account=account,
            start_date=self.date(row, "start_date", order),
            particulars=Particulars(
                row.choice("service", {each.value: each for each in Service}),
                row.text("delivery_point"),
                _quantity(row, "capacity"),
                _supplier(account, row.text("supplier")) if row.has("supplier") else None,
            ),
            assurances=Assurances._make([True] * len(Assurances._fields)),
            expected_use=_quantity(row, "expected_use"),
            monthly_balancing=row.has("monthly_balancing") and row.flag("monthly_balancing"),
            term_months=_count(row, "term_months"),
            renewal_months=_count(row, "renewal_months"),
            notice_days=_count(row, "notice_days"),
            term_start=self.date(row, "term_start", order) if row.has("term_start") else None,
            opening=_quantity(row, "opening_imbalance") or ZERO,
        )

    def describe(self, entry: Application) -> str:
        service, point, *_ = entry.particulars
        return f"Account {entry.account.number}: {service} from {entry.start_date}, at {point}"

    def store(self, entries: list[Application]) -> list[Outcome]:
        return load_agreements(entries, actor=self.options.actor, today=latest_today())


class TransportVolumeLoader(AccountRowLoader[NewFigures]):
    kind = "transport-volumes"
    permission = "supply.add_dailyfigure"
    may_be_given = ("account", "unit")
    columns = (
        ACCOUNT,
        Column("date", synonyms=("gas day", "day", "flow date"), help="The gas day"),
        Column("unit", synonyms=("units", "uom"), help="Such as ccf, mcf or dth"),
        Column(
            "nominated",
            False,
            synonyms=("nomination", "scheduled"),
            help="Ordered for that day",
            numeric=True,
        ),
        Column(
            "delivered",
            False,
            synonyms=("delivery", "deliveries", "receipts"),
            numeric=True,
            help="To the company, before unaccounted-for gas",
        ),
        Column(
            "consumed",
            False,
            synonyms=("consumption", "usage", "used"),
            help="Used that day",
            numeric=True,
        ),
        Column("reason", False, synonyms=("correction",), help="To replace the day's figures"),
    )

    def look_up(self, rows: Sequence[Row]) -> None:
        super().look_up(rows)
        self._published = cache(published_by)
        self._agreements: dict[int, list[TransportAgreement]] = defaultdict(list)
        found = agreements().filter(account__in=self._accounts.exact.values())
        for each in found.filter(not_cancelled()).order_by("start_date"):
            self._agreements[each.account_id].append(each)

    def parse(self, row: Row) -> NewFigures:
        account, unit = self.account(row), parse_unit(self.identifier(row, "unit"))
        day = self.date(row, "date", account.utility.date_order)
        if not (made := self._agreements[account.pk]):
            raise Refusal(f"Account {account.number} has no transportation agreement.")
        agreement = next((each for each in reversed(made) if each.start_date <= day), made[0])
        published = self._published(account.utility)
        terms = terms_on(account.utility.book, max(day, agreement.start_date))
        values = {
            kind: round_to(
                published.in_unit(terms, row.decimal(kind), unit, Unit(agreement.unit), day),
                QUANTITY_PLACES,
            )
            for kind in _VOLUMES
            if row.has(kind)
        }
        return NewFigures(agreement, day, values, row.text("reason", default=""))

    def describe(self, entry: NewFigures) -> str:
        unit = entry.agreement.unit_label
        volumes = ", ".join(f"{grouped(v)} {unit} {kind}" for kind, v in entry.values.items())
        return f"Account {entry.agreement.account.number} on {entry.date}: {volumes}"

    def store(self, entries: list[NewFigures]) -> list[Outcome]:
        return record_figures(
            entries, from_file=True, actor=self.options.actor, today=latest_today()
        )


def _quantity(row: Row, name: str) -> Decimal | None:
    return round_to(row.decimal(name), QUANTITY_PLACES) if row.has(name) else None


def _count(row: Row, name: str) -> int | None:
    return row.integer(name) if row.has(name) else None


def _supplier(account: Account, name: str) -> Supplier:
    if (supplier := account.utility.suppliers.filter(name__iexact=name).first()) is None:
        raise Refusal(f"{account.utility} has no supplier {name!r}. Add it, or leave it blank.")
    return supplier
