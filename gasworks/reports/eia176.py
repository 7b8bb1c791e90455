"""Lines 10 and 11 of Part 6 of Form EIA-176: deliveries to end-use consumers."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from billing.queries.books import movements
from billing.queries.deliveries import Delivery, billed_for_suppliers, deliveries
from billing.rules.chart import GL, Kind
from common.money import NO_MONEY
from common.numbers import ONE, ZERO, grouped, round_to
from common.staff.sections import Notice, Section
from common.tables.sheets import Sheet
from common.units import Unit, convert
from gasworks.reports.base import MoneyReport, Tie
from tariffs.book import CustomerClass

_SERVICES = {True: (10, "Sales"), False: (11, "Transportation")}
_SECTORS = {
    "Residential": (CustomerClass.RESIDENTIAL,),
    "Commercial": (CustomerClass.COMMERCIAL, CustomerClass.PUBLIC),
    "Industrial": (CustomerClass.INDUSTRIAL,),
}
_FOR_THE_FILER = (
    "Move power plants, vehicle fuel and other uses to lines .4 to .6. No class marks them.",
    "Public accounts are counted as commercial. Move any that manufacture or generate.",
    "Volumes are as billed. Restate them if your base is not 14.73 psia and 60 °F.",
    "File for each state apart, and fill in the other lines and parts from other records.",
)


class Eia176(MoneyReport):
    slug = "eia-176"
    title = "EIA-176 deliveries"
    explanation = "Customers, volume and revenue by sector, for the yearly federal gas report."
    covers = "year"

    def sheets(self) -> Iterator[Sheet]:
        rows = [
            (f"{line}.{number}", service, sector, *self._figures(is_sale, classes))
            for is_sale, (line, service) in _SERVICES.items()
            for number, (sector, classes) in enumerate(_SECTORS.items(), 1)
        ]
        yield Sheet(
            "End-use consumers",
            ("Line", "Service", "Sector", "Customers>", "Volume, Mcf>", "Revenue with taxes>"),
            lambda: rows,
            ("Total", "", "", *(sum(column) for column in list(zip(*rows, strict=True))[3:])),
        )

    def ties(self) -> Iterator[Tie]:
        revenue = sum((each.revenue for each in self._deliveries), NO_MONEY)
        yield Tie(
            "Revenue before rounding, plus suppliers' charges",
            revenue + billed_for_suppliers(self.utility, self.period),
            movements(self.utility, self.period, Kind.BILL)[GL.RECEIVABLE],
        )

    def remarks(self) -> Iterator[Section]:
        if (currency := self.utility.currency) != "USD":
            yield Notice(f"The form is for the United States. This is in {currency}.", "warning")
        energy: dict[str, Decimal] = defaultdict(Decimal)
        for each in self._deliveries:
            if not each.unit.is_volume:
                service = _SERVICES[each.is_sale][1].lower()
                energy[f"{each.unit.label} of {each.customer_class} {service}"] += each.usage
        if energy:
            yield Notice(
                "Gas billed as energy is not in the volumes. Add it at your heat content.",
                "warning",
                [f"{grouped(usage)} {what}" for what, usage in sorted(energy.items())],
            )
        yield Notice("Left to the filer:", points=_FOR_THE_FILER)

    @cached_property
    def _deliveries(self) -> list[Delivery]:
        return list(deliveries(self.utility, self.period))

    def _figures(self, is_sale: bool, classes: tuple[str, ...]) -> list[Decimal]:
        """Customers are the average number served, and at least one if any was."""
        found = [
            d for d in self._deliveries if d.is_sale == is_sale and d.customer_class in classes
        ]
        served = Decimal(sum(each.days_served for each in found)) / self.period.days
        volumes = (convert(d.usage, d.unit, Unit.MCF) for d in found if d.unit.is_volume)
        revenue = sum((each.revenue for each in found), ZERO)
        customers = max(served, ONE) if served > 0 else ZERO
        return [round_to(figure, 0) for figure in (customers, sum(volumes, ZERO), revenue)]
