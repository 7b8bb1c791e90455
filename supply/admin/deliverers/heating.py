"""Heating values of the system's gas, and the monthly figure for bills."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.numbers import QUANTITY_PLACES, grouped, plain, round_to
from common.periods import add_months
from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section
from common.units import Unit, convert, parse_heat_unit
from orders.admin.base import DatedJob, TimedJob
from supply.models import HeatReading
from supply.operations.deliverers.heating import publish_heating_value, record_heat, withdraw_heat
from supply.queries.deliverers.heating import Month, heat_inputs, heating_month
from supply.rules.heat import as_btu_per_cf
from tariffs.models import Utility
from tariffs.queries import utilities

_MONTHS_SHOWN = 3
_UNITS = {"Btu/scf": "Btu/scf and Mcf", "MJ/m³": "MJ/m³ and m³"}


class RecordHeat(TimedJob[None]):
    title = "Record a heating value"
    permission = "supply.add_heatreading"
    explanation = (
        "For gas from a pipeline, or a sample from the mains. Local points have their own."
    )

    utility = forms.ModelChoiceField(utilities())
    place = fields.text("Station or place", 100)
    day = fields.day("Day")
    unit = forms.ChoiceField(label="Units", choices=list(_UNITS.items()))
    value = fields.quantity("Heating value, dry")
    volume = fields.quantity(
        "Volume received", required=False, help_text="For that day or month. Blank for a sample."
    )

    def perform(
        self,
        utility: Utility,
        place: str,
        day: date,
        unit: str,
        value: Decimal,
        volume: Decimal | None,
    ) -> str:
        if volume is not None and parse_heat_unit(unit)[1] is Unit.M3:
            volume = round_to(convert(volume, Unit.M3, Unit.MCF), QUANTITY_PLACES)
        record_heat(utility, place, day, as_btu_per_cf(value, unit), mcf=volume, **self.stamp)
        return "The heating value is recorded."


class Publish(TimedJob[None]):
    title = "Publish a month for bills"
    permission = "tariffs.add_price"
    explanation = "Each source is weighted by its volume, so record every source first."

    utility = forms.ModelChoiceField(utilities())
    day = fields.day("Any day of the month")

    def sections(self) -> Iterator[Section]:
        for utility in utilities():
            today = utility.today()
            months = [
                heating_month(utility, add_months(today, -ago)) for ago in range(_MONTHS_SHOWN)
            ]
            if rows := [row for month in months for row in _rows(month)]:
                note = "" if heat_inputs(utility) else ", whose bills use no heating value"
                yield Grid(f"{utility}{note}", ("Month", "Source", "Mcf>", "Btu/scf, dry>"), rows)
            if gaps := [f"{m.period.start:%B}: {gap}" for m in months for gap in m.gaps]:
                yield Notice("Some gas is left out.", "warning", gaps)

    def perform(self, utility: Utility, day: date) -> str:
        prices = publish_heating_value(utility, day, actor=self.actor, today=utility.today())
        return " ".join(
            f"Published {plain(each.value)} {utility.book.inputs[each.series].unit} as "
            f"{each.series}, from {each.effective_date}."
            for each in prices
        )


class Withdraw(DatedJob[HeatReading]):
    title = "Withdraw it"
    permission = "supply.add_heatreading"
    explanation = "A price that was published from it stays until it is withdrawn too."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: HeatReading) -> bool:
        return not target.withdrawn

    def perform(self, reason: str) -> str:
        withdraw_heat(self.target, reason=reason, **self.dated)
        return "The heating value is withdrawn."


@admin.register(HeatReading)
class HeatReadingAdmin(RecordAdmin):
    list_display = ("place", "date", "utility", "heat", "volume", "withdrawn")
    list_filter = ("utility",)
    list_select_related = ("utility",)
    ordering = ("-date", "place")
    list_jobs = (RecordHeat, Publish)
    jobs = (Withdraw,)

    @admin.display(description="Btu/scf, dry", ordering="btu_per_cf")
    def heat(self, record: HeatReading) -> str:
        return grouped(round_to(record.btu_per_cf, 1))

    @admin.display(description="Mcf received", ordering="mcf")
    def volume(self, record: HeatReading) -> str:
        return "A sample" if record.mcf is None else grouped(round_to(record.mcf, 0))

    def sections(self, request: HttpRequest, record: HeatReading) -> Iterator[Section]:
        yield Details(
            "Heating value",
            {
                "Utility": record.utility.name,
                "Btu/scf, dry": record.btu_per_cf,
                "Mcf received": record.mcf,
                "Entered by": record.entered_by,
                "Withdrawn": record.withdrawn,
            },
        )


def _rows(month: Month) -> Iterator[tuple[str, str, Decimal, Decimal]]:
    if total := month.total:
        for source, gas in [*month.sources.items(), ("All, weighted by volume", total)]:
            name = f"{month.period.start:%B %Y}"
            yield name, source, round_to(gas.mcf, 0), round_to(gas.btu_per_cf, 1)
