"""The bill calculator, for anybody. Its questions come from the book."""

from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from billing.documents.charges import line_cells, lines_table
from common.money import NO_MONEY
from common.numbers import ZERO, grouped
from common.refusals import Refusal
from portal.views.base import PublicPage
from tariffs.book import Input, InputType
from tariffs.documents import choice_label, option_label
from tariffs.queries import price_lists
from tariffs.rating import Inputs
from tariffs.rules.browsing import options_of, published_on, schedules_on
from tariffs.rules.calculator import Calculator

_USUAL_DAYS, _MOST_DAYS = 30, 366
_LARGEST = 999_999_999
# Keeps a book's inputs apart from the form's own fields.
_INPUT = "input-"

_Number = partial(forms.DecimalField, max_value=_LARGEST, min_value=0, decimal_places=6)


class _CalculatorForm(forms.Form):
    def __init__(self, calculator: Calculator, query: QueryDict) -> None:
        super().__init__(query if "usage" in query else None, label_suffix="")
        self._book = calculator.tariff.book
        unit = calculator.schedule.unit.label
        self.fields["usage"] = _Number(label=_("Gas used, in %(unit)s") % {"unit": unit})
        self.fields["days"] = forms.IntegerField(
            label=_("Days on the bill"), min_value=1, max_value=_MOST_DAYS, initial=_USUAL_DAYS
        )
        self.unpublished: list[str] = []
        for name in calculator.questions(self._choices_in(query)):
            spec = self._book.inputs.get(name)
            if spec is None or options_of(self._book, name):
                options = options_of(self._book, name) if spec else calculator.schedule.classes
                self.fields[_INPUT + name] = self._choice(name, options, spec)
                continue
            if spec.type.can_be_published and spec.default is None:
                self.unpublished.append(spec.label)
            self.fields[_INPUT + name] = self._figure(spec)

    @property
    def answers(self) -> Inputs:
        return {
            name.removeprefix(_INPUT): value
            for name, value in self.cleaned_data.items()
            if name.startswith(_INPUT) and value not in (None, "")
        }

    def clean(self) -> None:
        for field, value in list(self.cleaned_data.items()):
            if not isinstance(value, Decimal):
                continue
            value = self.cleaned_data[field] = value or ZERO  # Not 0e999999, nor -0.
            if field.startswith(_INPUT):
                spec = self._book.inputs[field.removeprefix(_INPUT)]
                number = value / 100 if spec.type is InputType.FRACTION else value
                try:
                    self.cleaned_data[field] = spec.accept(number, spec.label)
                except Refusal:
                    self.add_error(field, _("That figure is not possible. Please check it."))

    def _choices_in(self, query: QueryDict) -> dict[str, object]:
        if not self.is_bound:
            return {}
        choices: dict[str, object] = {}
        for name in ("class", *self._book.inputs):
            options = options_of(self._book, name)
            if True in options:
                ticked = forms.CheckboxInput().value_from_datadict(query, self.files, _INPUT + name)
                choices[name] = ticked
            elif query.get(_INPUT + name) in options:
                choices[name] = query[_INPUT + name]
        return choices

    def _choice(self, name: str, options: tuple[str | bool, ...], spec: Input | None) -> Any:
        label, usual = choice_label(self._book, name), spec and spec.default
        if True in options:
            return forms.BooleanField(label=label, required=False, initial=usual)
        choices = [("", _("Choose")), *((each, capfirst(option_label(each))) for each in options)]
        return forms.ChoiceField(label=label, choices=choices, initial=usual)

    def _figure(self, spec: Input) -> forms.Field:
        is_fraction = spec.type is InputType.FRACTION
        unit = "%" if is_fraction else spec.unit
        usual = ""
        if isinstance(spec.default, Decimal):
            figure = grouped(spec.default * 100 if is_fraction else spec.default)
            usual = _("Left blank, it is %(figure)s.") % {"figure": figure}
        return _Number(
            label=f"{spec.label} ({unit})" if unit else spec.label,
            min_value=-_LARGEST if spec.signed else 0,
            required=spec.default is None,
            help_text=usual,
        )


class BillCalculator(PublicPage):
    template_name = "portal/bills/calculator.html"
    title = gettext_lazy("Bill calculator")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        schedules = schedules_on(self.utility.book, self.today)
        code = self.request.GET.get("schedule") or next(iter(schedules), "")
        if code in schedules:
            try:
                context |= self._calculation(code)
            except Refusal:
                context["is_unpriced"] = True
        return super().get_context_data(schedules=schedules, code=code, **context)

    def _calculation(self, code: str) -> dict[str, Any]:
        utility = self.utility
        published = published_on(utility.book, price_lists([utility])[utility.pk], self.today)
        calculator = Calculator(utility.tariff, code, self.today, published)
        form = _CalculatorForm(calculator, self.request.GET)
        page = {"form": form, "schedule": calculator.schedule}
        if not form.is_valid():
            return page
        values = form.cleaned_data
        lines = calculator.lines(values["usage"], values["days"], form.answers)
        total = sum((line.amount for line in lines), NO_MONEY)
        table = lines_table([*map(line_cells, lines)], _("Total"), total)
        return {**page, "total": total, "table": table}
