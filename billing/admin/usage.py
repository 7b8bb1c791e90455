"""An account's usage as a chart, against what its model expects."""

from collections.abc import Iterator

from accounts.models import Account, Read
from billing.queries.estimates import unbilled_reading, usage_against_model
from common.charts import Bar, BarChart
from common.numbers import grouped, round_to
from common.staff.sections import Section, chart

# A bar this many times the tallest of the others would flatten them.
_OFF_THE_SCALE = 10


def usage_chart(account: Account, held: Read | None = None) -> Iterator[Section]:
    model, periods = usage_against_model(account)
    bars = [
        Bar(
            label=f"{usage.end:%b %Y}",
            value=usage.ccf,
            style="hollow" if usage.estimated else "solid",
            expected=expected,
            note=f"{usage.period}{', estimated' * usage.estimated}",
        )
        for usage, expected in periods
    ]
    legend = "Dashed bars are estimates." * any(usage.estimated for usage, _ in periods)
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
