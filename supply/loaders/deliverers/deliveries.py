from collections.abc import Sequence

from django.utils import timezone

from common.loading import Loader
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, Row
from common.units import Unit, convert, parse_unit
from supply.operations.deliverers.deliveries import NewDelivery, record_deliveries
from supply.queries.deliverers.points import points


class DeliveryLoader(Loader[NewDelivery]):
    kind = "deliveries"
    permission = "supply.add_delivery"
    may_be_given = ("point", "unit")
    columns = (
        Column("point", synonyms=("receipt point", "point code"), help="The receipt point's code"),
        Column("date", synonyms=("gas day", "day", "delivery date"), help="The gas day"),
        Column("volume", synonyms=("quantity", "delivered"), numeric=True, help="For that day"),
        Column("unit", synonyms=("units", "uom"), help="cf, ccf, mcf or m3"),
    )

    def look_up(self, rows: Sequence[Row]) -> None:
        self._points = {point.code.casefold(): point for point in points()}

    def parse(self, row: Row) -> NewDelivery:
        code, unit = self.identifier(row, "point"), parse_unit(self.identifier(row, "unit"))
        if (point := self._points.get(code.casefold())) is None:
            raise Refusal(f"There is no receipt point {code}.")
        if not unit.is_volume:
            raise Refusal(f"unit must be one of volume, such as mcf, not {unit.label}.")
        mcf = round_to(convert(row.decimal("volume"), unit, Unit.MCF), QUANTITY_PLACES)
        return NewDelivery(point, self.date(row, "date", point.utility.date_order), mcf)

    def describe(self, entry: NewDelivery) -> str:
        return f"{entry.point}: {grouped(entry.mcf)} Mcf on {entry.date}"

    def store(self, entries: list[NewDelivery]) -> list[Outcome]:
        return record_deliveries(entries, actor=self.options.actor, now=timezone.now())
