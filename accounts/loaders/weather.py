from decimal import Decimal

from accounts.models import Premises
from accounts.operations.history import WeatherDay, record_weather
from accounts.rules.weather import STANDARD_BASE
from common.loading import Loader
from common.numbers import round_to
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, DateOrder, FileRefusal, Row, Table
from tariffs.models import Utility

_UNITS = {
    "f": "mean temperatures in °F",
    "c": "mean temperatures in °C",
    "hdd-f": "heating degree days, base 65 °F",
    "hdd-c": "heating degree days, base 18 °C",
}
_CELSIUS_BASE = 18
_MEANS = ("mean", "mean temperature", "mean temp", "average temperature", "temp", "tavg")


class WeatherLoader(Loader[WeatherDay]):
    """A row for each station and day, or a row for each day with a column for each station."""

    kind = "weather"
    permission = "accounts.add_temperature"
    may_be_given = ("station", "unit")
    columns = (
        Column("date", synonyms=("day", "date time")),
        Column("station", False, ("station id", "station name", "weather station")),
        Column(
            "temperature", False, (*_MEANS, "mean temp f", "mean f"), "The day's mean, °F", True
        ),
        Column("temperature_c", False, ("mean temp c", "mean c"), "The day's mean, °C", True),
        Column("degree_days", False, ("hdd", "heating degree days"), "Base 65 °F", True),
    )

    def begin(self, table: Table) -> None:
        stated = self.options.given.get("unit", "").lower()
        if stated and stated not in _UNITS:
            raise FileRefusal(f"--unit must be one of {', '.join(_UNITS)}, not {stated!r}.")
        usual = {"temperature": "f", "temperature_c": "c", "degree_days": "hdd-f"}
        self._column = next((name for name in usual if name in table.found), None)
        self._unit = stated or usual.get(self._column or "", "f")
        self._stations = table.other_headers
        if self._column and "station" not in table.found and "station" not in self.options.given:
            raise FileRefusal("The file names no station. Add a station column, or give --station.")
        if not self._column and ("station" in table.found or not self._stations):
            raise FileRefusal("The file needs a temperature or degree_days column.")
        self.notes.append(f"Read as {_UNITS[self._unit]}. Give --unit if they are not.")
        if not any(m.objects.exclude(weather_station="").exists() for m in (Utility, Premises)):
            self.notes.append("No utility names a weather station yet. Set one under Utilities.")
        orders = {each.date_order for each in Utility.objects.all() if each.accounts.exists()}
        self._order = orders.pop() if len(orders) == 1 else DateOrder.MDY

    def parse(self, row: Row) -> WeatherDay:
        if self._column:
            cells = {self.identifier(row, "station"): self._column}
        else:
            cells = {header.strip()[:64]: header for header in self._stations}
        means = {key: self._fahrenheit(row.decimal(at)) for key, at in cells.items() if row.has(at)}
        return WeatherDay(self.date(row, "date", self._order), means)

    def describe(self, entry: WeatherDay) -> str:
        means = ", ".join(f"{station} {mean} °F" for station, mean in entry.means.items())
        return f"{entry.date}: {means}"

    def store(self, entries: list[WeatherDay]) -> list[Outcome]:
        return record_weather(entries)

    def _fahrenheit(self, value: Decimal) -> Decimal:
        if self._unit.startswith("hdd"):
            if value < 0:
                raise Refusal(f"Degree days cannot be negative: {value}.")
            value = (_CELSIUS_BASE if self._unit == "hdd-c" else STANDARD_BASE) - value
        return round_to(value * 9 / 5 + 32 if self._unit.endswith("c") else value, 2)
