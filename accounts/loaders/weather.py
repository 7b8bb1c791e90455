import re
from contextlib import suppress
from decimal import Decimal
from itertools import islice, product

from accounts.models import Premises, Temperature
from accounts.operations.history import WeatherDay, record_weather
from accounts.rules.weather import STANDARD_BASE
from common.loading import Loader
from common.numbers import round_to
from common.outcomes import Outcome
from common.refusals import Refusal
from common.tables import Column, DateOrder, FileRefusal, Row, Table
from common.tables.limits import MAX_IDENTIFIER_CHARACTERS
from tariffs.models import Utility

_UNITS = {
    "f": "mean temperatures in °F",
    "c": "mean temperatures in °C",
    "hdd-f": "heating degree days, base 65 °F",
    "hdd-c": "heating degree days, base 18 °C",
}
# The first is the column's usual unit.
_UNITS_BY_COLUMN = {
    "temperature": ("f", "c"),
    "temperature_c": ("c",),
    "degree_days": ("hdd-f", "hdd-c"),
}
_CELSIUS_BASE = 18
_SAMPLE_ROWS = 100
_MEANS = (
    *("temperature", "mean", "mean temperature", "mean temp"),
    *("average temperature", "average temp", "avg temp", "temp", "tavg"),
)
_IN_FAHRENHEIT = (*_MEANS[1:], *(f"{name} f" for name in _MEANS))
_IN_CELSIUS = tuple(f"{name} c" for name in _MEANS[1:])
_DEGREE_DAYS = ("hdd", "heating degree days", "hdd 65")
_NOT_A_STATION = re.compile(
    r"(?<![a-z])(?:temp|temperature|[hc]dd|deg|degrees?|t?min|t?max|precip[a-z]*)(?![a-z])"
    r"|^(?:high|low|average|avg|value)$",
    re.IGNORECASE,
)


class WeatherLoader(Loader[WeatherDay]):
    """A row for each station and day, or a row for each day with a column for each station."""

    kind = "weather"
    permission = "accounts.add_temperature"
    may_be_given = ("station", "unit")
    columns = (
        Column("date", synonyms=("date time", "day"), help="The day measured"),
        Column(
            "station",
            required=False,
            synonyms=("station id", "station name", "weather station"),
            help="Or a column for each station, headed by its name",
        ),
        Column("temperature", False, _IN_FAHRENHEIT, "The day's mean, °F", numeric=True),
        Column("temperature_c", False, _IN_CELSIUS, "The day's mean, °C", numeric=True),
        Column("degree_days", False, _DEGREE_DAYS, "Heating, base 65 °F", numeric=True),
        Column("unit", False, ("units",), ", ".join(_UNITS)),
    )

    def begin(self, table: Table) -> None:
        self._column = _column_of_figures(table)
        names_station = "station" in table.found or "station" in self.options.given
        if self._column and not names_station:
            raise FileRefusal("The file names no station. Add a station column, or give --station.")
        self._station_headers = [] if names_station else _station_headers(table)
        if not (self._column or self._station_headers):
            raise FileRefusal("The file needs a temperature or degree_days column.")

        self._units = _UNITS_BY_COLUMN.get(self._column or "", tuple(_UNITS))
        self._usual_unit = self._unit(self.options.given.get("unit", self._units[0]))
        if "unit" not in table.found:
            self.notes.append(f"Read as {_UNITS[self._usual_unit]}. Give --unit if they are not.")

        in_use = _stations_in_use()
        if not in_use:
            self.notes.append("No utility names a weather station yet. Set one under Utilities.")
        stored = Temperature.objects.values_list("station", flat=True).distinct()
        self._spellings = {name.casefold(): name for name in (*stored, *in_use)}
        orders = {each.date_order for each in Utility.objects.all() if each.accounts.exists()}
        self._order = orders.pop() if len(orders) == 1 else DateOrder.MDY

    def unused_headers(self, table: Table) -> list[str]:
        return [header for header in table.other_headers if header not in self._station_headers]

    def parse(self, row: Row) -> WeatherDay:
        day = self.past_date(row, "date", self._order)
        if self._column:
            values = {self.identifier(row, "station"): row.decimal(self._column)}
        else:
            values = {name: row.decimal(name) for name in self._station_headers if row.has(name)}
        if not values:
            raise Refusal("Every station is blank.")
        unit = self._unit(row.text("unit")) if row.has("unit") else self._usual_unit
        if "unit" in self.options.given and unit != self._usual_unit:
            raise Refusal(f"The unit is given as both {unit} and {self._usual_unit}.")
        return WeatherDay(day, {self._station(k): _fahrenheit(v, unit) for k, v in values.items()})

    def describe(self, entry: WeatherDay) -> str:
        means = ", ".join(f"{station} {mean} °F" for station, mean in entry.means.items())
        return f"{entry.date}: {means}"

    def store(self, entries: list[WeatherDay]) -> list[Outcome]:
        return record_weather(entries)

    def _station(self, written: str) -> str:
        """In the case in which it is already known, or else first written."""
        return self._spellings.setdefault(written.casefold(), written)

    def _unit(self, written: str) -> str:
        unit = written.lower().lstrip("°º ")
        if unit not in self._units:
            raise Refusal(f"unit must be {' or '.join(self._units)}, not {written!r}.")
        return unit


def _stations_in_use() -> list[str]:
    named = (each.objects.exclude(weather_station="").order_by() for each in (Premises, Utility))
    return [n for each in named for n in each.values_list("weather_station", flat=True).distinct()]


def _column_of_figures(table: Table) -> str | None:
    """The first that is filled in, since a template has them all."""
    found = [name for name in _UNITS_BY_COLUMN if name in table.found]
    for name, row in product(found, islice(table, _SAMPLE_ROWS)):
        with suppress(Refusal):
            if row.has(name):
                return name
    return found[0] if found else None


def _station_headers(table: Table) -> list[str]:
    """Every other column but those of words, such as notes."""
    rows = list(islice(table, _SAMPLE_ROWS))
    headers = [header for header in table.other_headers if not _holds_words(rows, header)]
    for header in headers:
        if _NOT_A_STATION.search(header) or len(header) > MAX_IDENTIFIER_CHARACTERS:
            raise FileRefusal(
                f"The header {header!r} does not look like a station's name. Head a column with "
                "its station alone, or with temperature or degree_days."
            )
    return headers


def _holds_words(rows: list[Row], header: str) -> bool:
    has_words = False
    for row in rows:
        try:
            if row.has(header):
                row.decimal(header)
                return False
        except FileRefusal:
            raise
        except Refusal:
            has_words = True
    return has_words


def _fahrenheit(value: Decimal, unit: str) -> Decimal:
    if unit.startswith("hdd"):
        if value < 0:
            raise Refusal(f"Degree days cannot be negative: {value}.")
        value = (_CELSIUS_BASE if unit == "hdd-c" else STANDARD_BASE) - value
    return round_to(value * 9 / 5 + 32 if unit.endswith("c") else value, 2)
