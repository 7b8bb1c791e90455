"""Today's rates and the bill calculator, for anybody."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.documents.charges import line_cells, lines_table
from common.money import NO_MONEY
from common.refusals import Refusal
from portal.calculator import CalculatorForm
from portal.views.base import PublicPage
from tariffs.documents import fee_rates, published_rates, schedule_rates
from tariffs.queries import price_lists
from tariffs.rules.browsing import browse, published_on, schedules_on
from tariffs.rules.calculator import Calculator


class Rates(PublicPage):
    template_name = "portal/bills/rates.html"
    title = _("Current rates")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        utility = self.utility
        listing = browse(utility.book, price_lists([utility])[utility.pk], self.today)
        return super().get_context_data(
            schedules=schedule_rates(listing),
            published=list(published_rates(listing)),
            fees=list(fee_rates(listing)),
            **context,
        )


class BillCalculator(PublicPage):
    template_name = "portal/bills/calculator.html"
    title = _("Bill calculator")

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
        form = CalculatorForm(calculator, self.request.GET)
        page = {"form": form, "schedule": calculator.schedule}
        if not form.is_valid():
            return page
        values = form.cleaned_data
        lines = calculator.lines(values["usage"], values["days"], form.answers)
        total = sum((line.amount for line in lines), NO_MONEY)
        table = lines_table([*map(line_cells, lines)], str(_("Total")), total)
        return {**page, "total": total, "table": table}
