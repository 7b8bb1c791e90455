"""Home's charts of one utility's money."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.queries.takings import Takings
from billing.rules.ageing import Age
from common.charts import Bar, BarChart
from common.money import NO_MONEY, format_money

_WIDTH = 300


class Panel(NamedTuple):
    chart: BarChart
    total: str
    caption: str


def panels(takings: Takings, currency: str) -> list[Panel]:
    def panel(title: str, bars: list[Bar], caption: str) -> Panel:
        total = sum((bar.value for bar in bars), NO_MONEY)
        chart = BarChart(title, currency, bars, width=_WIDTH, places=2)
        return Panel(chart, format_money(total), caption)

    ages = [
        Bar(age, owed, "alert" if age is Age.OLDER else "solid", tick=age.removesuffix(" days"))
        for age, owed in takings.arrears.items()
    ]
    return [
        panel("Billed", _by_month(takings.billed), "in twelve months"),
        panel("Collected", _by_month(takings.collected), "in twelve months"),
        panel("Arrears", ages, "by days past due"),
    ]


def _by_month(amounts: dict[date, Decimal]) -> list[Bar]:
    *past, present = (Bar(f"{day:%b %Y}", net, tick=f"{day:%b}") for day, net in amounts.items())
    return [*past, present._replace(style="hollow", note="So far")]
