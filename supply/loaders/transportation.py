from collections import defaultdict
from collections.abc import Sequence

from django.db.models import F

from accounts.loaders.base import ACCOUNT, AccountRowLoader
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, Row
from common.units import Unit, convert, parse_unit
from supply.models import TransportAgreement
from supply.operations.transportation.figures import NewFigures, record_figures
from supply.queries.transportation.agreements import agreements
from supply.rules.transportation.balancing import Figure
from tariffs.queries import latest_today

_VOLUMES = (Figure.NOMINATED, Figure.DELIVERED, Figure.CONSUMED)


class TransportVolumeLoader(AccountRowLoader[NewFigures]):
    kind = "transport-volumes"
    permission = "supply.add_dailyfigure"
    may_be_given = ("account", "unit")
    columns = (
        ACCOUNT,
        Column("date", synonyms=("gas day", "day", "flow date")),
        Column("unit", synonyms=("units", "uom"), help="cf, ccf, mcf or m3"),
        Column("nominated", False, synonyms=("nomination", "scheduled"), numeric=True),
        Column(
            "delivered",
            False,
            synonyms=("delivery", "deliveries", "receipts"),
            numeric=True,
            help="To the company, before unaccounted-for gas",
        ),
        Column("consumed", False, synonyms=("consumption", "usage", "used"), numeric=True),
        Column("reason", False, synonyms=("correction",), help="To replace the day's figures"),
    )

    def look_up(self, rows: Sequence[Row]) -> None:
        super().look_up(rows)
        self._agreements: dict[int, list[TransportAgreement]] = defaultdict(list)
        found = agreements().filter(account__in=self._accounts.exact.values())
        for each in found.exclude(end_date=F("start_date")).order_by("start_date"):
            self._agreements[each.account_id].append(each)

    def parse(self, row: Row) -> NewFigures:
        account, unit = self.account(row), parse_unit(self.identifier(row, "unit"))
        day = self.date(row, "date", account.utility.date_order)
        if not (made := self._agreements[account.pk]):
            raise Refusal(f"Account {account.number} has no transportation agreement.")
        agreement = next((each for each in reversed(made) if each.start_date <= day), made[0])
        values = {
            kind: round_to(convert(row.decimal(kind), unit, Unit(agreement.unit)), QUANTITY_PLACES)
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
