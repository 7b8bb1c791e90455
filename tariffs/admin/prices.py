from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.numbers import plain
from common.outcomes import Stored
from common.staff import fields
from common.staff.jobs import Done, Job, unchanged
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section
from tariffs.models import Price
from tariffs.operations.prices import NewPrice, publish_price, withdraw_price
from tariffs.queries import Utilities


class PublishPrice(Job[None]):
    title = "Publish a price"
    permission = "tariffs.add_price"
    explanation = "A price holds from its date until the next one in its series."

    series = forms.ChoiceField(label="Series")
    effective_date = fields.day("Effective date")
    value = fields.rate("Value")
    supplier = fields.text("Supplier", 64, required=False)

    def prepare(self) -> None:
        self._utilities = Utilities()
        choices: list[tuple[str, Any]] = [("", "Choose one")]
        for utility in self._utilities.by_id.values():
            series = [
                (f"{utility.code} {name}", f"{spec.label} {spec.unit and f'({spec.unit})'}")
                for name, spec in utility.book.inputs.items()
                if spec.type.can_be_published
            ]
            choices.append((utility.name, series))
        self.offer("series", choices)
        self.initial = {name: self.request.GET.get(name) for name in ("series", "effective_date")}

    def perform(
        self, series: str, effective_date: date, value: Decimal, supplier: str
    ) -> Done | str:
        code, name = series.split()
        price = NewPrice(self._utilities.named(code), name, effective_date, value, supplier)
        if publish_price(price, actor=self.actor) is Stored.ALREADY_THERE:
            return unchanged("That price was published already.")
        return f"Published {name} at {plain(value)} from {effective_date}."


class _WithdrawPrice(Job[Price]):
    title = "Withdraw"
    permission = "tariffs.change_price"
    explanation = (
        "Publish the right price next, or the one before this will apply. Bills that used this "
        "price keep it until they are rebilled with corrected rates."
    )

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Price) -> bool:
        return not target.withdrawn

    def perform(self, reason: str) -> str:
        today = self.target.utility.today()
        withdraw_price(self.target, reason=reason, actor=self.actor, today=today)
        return "Withdrawn."


@admin.register(Price)
class PriceAdmin(RecordAdmin):
    list_display = ("series", "utility", "supplier", "effective_date", "with_unit", "is_live")
    list_filter = ("utility", "series")
    list_select_related = ("utility__edition",)
    ordering = ("-effective_date", "series")
    jobs = (_WithdrawPrice,)
    list_jobs = (PublishPrice,)

    @admin.display(description="Value")
    def with_unit(self, price: Price) -> str:
        spec = price.utility.book.inputs.get(price.series)
        return f"{plain(price.value)} {spec.unit if spec else ''}".strip()

    @admin.display(description="Live", boolean=True)
    def is_live(self, price: Price) -> bool:
        return not price.withdrawn

    def sections(self, request: HttpRequest, record: Price) -> Iterator[Section]:
        if record.withdrawn:
            yield Notice(f"Withdrawn. {record.withdrawn}", "warning")
        yield Details(
            str(record),
            {
                "Utility": record.utility.name,
                "Supplier": record.supplier,
                "Value": self.with_unit(record),
                "Entered": record.entered_at,
                "By": record.entered_by,
            },
        )
