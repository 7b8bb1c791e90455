"""Pricing one bill under a book, to set beside one that is known to be right."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms

from common.money import format_money, format_rate
from common.numbers import grouped
from common.periods import Period
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Enquiry
from common.staff.sections import Grid, Notice, Section, money
from tariffs.book import CustomerClass, Input, InputType
from tariffs.models import Utility
from tariffs.queries import price_lists
from tariffs.rating import Rating, Service, parse_inputs

# Keeps a book's inputs apart from the form's own fields.
_INPUT = "input-"


class TryBill(Enquiry[Utility]):
    title = "Try a bill"
    explanation = "Copy the figures from a bill that you know is right. Nothing is saved."

    schedule = forms.ChoiceField()
    customer_class = forms.ChoiceField(choices=[(each, each.title()) for each in CustomerClass])
    start = fields.day("From")
    end = fields.day("To")
    billed_on = fields.day("Bill date", required=False, help_text="If blank, the period's end.")
    usage = fields.quantity("Gas used", help_text="In the schedule's unit.")
    known = fields.amount("The known bill's new charges", required=False)

    def prepare(self) -> None:
        book, today = self.target.book, self.target.today()
        schedules = {code: book.nearest_schedule(code, today) for code in book.schedules}
        self.offer("schedule", [(k, f"{v.title} ({v.unit.label})") for k, v in schedules.items()])
        self.fields |= {_INPUT + name: _field(spec) for name, spec in book.inputs.items()}
        self.fields["known"] = self.fields.pop("known")

    def sections(self) -> Iterator[Section]:
        if not self.is_valid():
            return
        try:
            rating = self._rate(self.cleaned_data)
        except Refusal as refusal:
            yield Notice("That bill cannot be priced.", "bad", refusal.reasons)
            return
        yield _verdict(rating.total, self.cleaned_data["known"])
        yield Grid(
            "The book's bill",
            ("Line", "Quantity>", "Rate>", "Amount>", "Source"),
            [
                (n.description, grouped(n.quantity), format_rate(n.rate), money(n.amount), n.source)
                for n in rating.lines
            ],
        )

    def _rate(self, values: dict[str, Any]) -> Rating:
        utility, book = self.target, self.target.book
        period, billed_on = Period(values["start"], values["end"]), values["billed_on"]
        billed_on = billed_on or period.end
        typed = {name: values[_INPUT + name] for name in book.inputs}
        given = {name: value for name, value in typed.items() if value != ""}
        inputs = parse_inputs(book, {**given, "class": values["customer_class"]})
        prices = price_lists([utility])[utility.pk]
        published = prices.values(supplier="", billed_on=billed_on, period=period, window=period)
        unit = book.nearest_schedule(values["schedule"], billed_on).unit
        return utility.tariff.rate(
            Service(
                values["schedule"], period, values["usage"], unit, published | inputs, billed_on
            )
        )


def _field(spec: Input) -> forms.Field:
    label = f"{spec.label} ({spec.unit})" if spec.unit else spec.label
    if options := ("yes", "no") if spec.type is InputType.FLAG else spec.options:
        choices = [(each, each) for each in ("", *options)]
        return forms.ChoiceField(label=label, choices=choices, required=False)
    help_text = "If blank, the published one." if spec.type.can_be_published else ""
    return fields.rate(label, required=False, help_text=help_text)


def _verdict(total: Decimal, known: Decimal | None) -> Notice:
    gives = f"The book gives {format_money(total)}"
    if known is None:
        return Notice(f"{gives}.")
    if total == known:
        return Notice(f"{gives}, the same as the known bill.", "good")
    difference = f"{format_money(abs(total - known))} {'more' if total > known else 'less'}"
    return Notice(f"{gives}, which is {difference} than the known bill.", "bad")
