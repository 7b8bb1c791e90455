"""An account's usage as a chart, against what its model expects."""

from collections.abc import Iterator
from decimal import Decimal

from accounts.models import Account, Read
from billing.queries.estimates import unbilled_reading, usage_against_model
from billing.queries.usage import usage_history
from common.charts import Bar, BarChart
from common.numbers import grouped, round_to
from common.periods import Period
from common.staff.sections import Section, chart
from common.units import approximate

# A bar this many times the tallest of the others would flatten them.
_OFF_THE_SCALE = 10
_RECENT_PERIODS = 25
_ESTIMATES = "Dashed bars are estimates."


def billed_usage_chart(account: Account) -> Section | None:
    """In the unit of its bills. It fits no model, and so loads no weather."""
    if not (history := usage_history(account, latest=_RECENT_PERIODS)):
        return None
    unit = history[-1].unit
    bars = [
        _bar(each.period, approximate(each.quantity, each.unit, unit), each.estimated)
        for each in history
    ]
    legend = _ESTIMATES * any(each.estimated for each in history)
    return chart(BarChart("Usage", unit.label, bars, legend))


def usage_chart(account: Account, held: Read | None = None) -> Iterator[Section]:
    model, periods = usage_against_model(account)
    bars = [_bar(usage.period, usage.ccf, usage.estimated, expected) for usage, expected in periods]
    legend = _ESTIMATES * any(usage.estimated for usage, _ in periods)
    if model and bars:
        legend += (
            f" Dots show what is expected from {model.basis}: "
            f"{grouped(round_to(model.base_load, 2))} Ccf a day, plus "
            f"{grouped(round_to(model.heat_factor, 3))} for each degree day below "
            f"{grouped(model.balance_temperature)} °F."
        )
    if held and (reading := unbilled_reading(account, held)):
        ccf = reading.register.ccf(reading.turned)
        if bars and ccf > _OFF_THE_SCALE * max(bar.value for bar in bars):
            legend += f" The held read, at {grouped(round_to(ccf, 0))} Ccf, is off the scale."
        else:
            bars.append(Bar("Held", ccf, "alert", note=f"{reading.period}, held"))
            legend += " The red bar is what the held read would bill."
    if bars:
        yield chart(BarChart("Usage", "Ccf", bars, legend.strip()))


def _bar(period: Period, used: Decimal, estimated: bool, expected: Decimal | None = None) -> Bar:
    return Bar(
        label=f"{period.end:%b %Y}",
        value=used,
        style="hollow" if estimated else "solid",
        expected=expected,
        note=f"{period}{', estimated' * estimated}",
    )
