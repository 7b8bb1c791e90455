"""Made-up names, addresses and weather. Nobody here exists."""

import math
from datetime import date, timedelta
from decimal import Decimal
from random import Random

STATION = "EXAMPLE"

_FIRST_NAMES = (
    "Ada Amir Beatriz Caleb Chloé Dana Elias Farah Gus Hana Ivan José Kemi Lena Marcus Mei Noor "
    "Otis Priya Quinn Rosa Søren Tessa Umar Vera Wes Ximena Yusuf Zoë"
)
_LAST_NAMES = (
    "Ashgrove Birchfield Cloverdale Dunmarsh Elderbrook Fernhollow Gorsewood Hazelmere Ivybridge "
    "Juniper Kestrelby Larchmont Mossbank Nettleford Oakhanger Pinewick Quillfeather Rushmead "
    "Sedgemoor Thistlewood Underbough Vetchley Willowby Yarrowdale"
)
_TRADES = "Bakery Laundry Diner Greenhouses Brewery Motel Dairy Printworks Foundry Ceramics"
_STREETS = "Alder Canal Depot Foundry Harvest Lantern Meadow Mill Orchard Quarry Summit Union"
_COLDEST_DAY_OF_YEAR = 20


class Town:
    def __init__(self) -> None:
        self.chance = Random(1816)
        self.temperatures: dict[date, int] = {}
        self._addresses: set[str] = set()

    def person(self) -> str:
        return f"{self._pick(_FIRST_NAMES)} {self._pick(_LAST_NAMES)}"

    def business(self) -> str:
        return f"{self._pick(_LAST_NAMES)} {self._pick(_TRADES)}"

    def address(self, place: str) -> str:
        street = f"{self._pick(_STREETS)} {self._pick('Street Road Lane Avenue')}"
        address = f"{self.chance.randrange(2, 990)} {street}, {place}"
        if address in self._addresses:
            return self.address(place)
        self._addresses.add(address)
        return address

    def phone(self) -> str:
        return f"419-555-01{self.chance.randrange(10, 99)}"

    def make_weather(self, start: date, end: date) -> None:
        spell = 0.0
        for offset in range((end - start).days):
            day = start + timedelta(days=offset)
            season = math.cos(math.tau * (day.timetuple().tm_yday - _COLDEST_DAY_OF_YEAR) / 365)
            spell = 0.7 * spell + self.chance.gauss(0, 4)
            self.temperatures[day] = round(50 - 24 * season + spell)

    def use(self, start: date, end: date, size: Decimal) -> int:
        return round(self.usual_use(start, end) * size * self.chance.randrange(94, 107) / 100)

    def usual_use(self, start: date, end: date) -> Decimal:
        """A building of size 1 takes about 900 Ccf a year, most of it for heat."""
        days = [start + timedelta(days=offset) for offset in range((end - start).days)]
        degree_days = sum(max(0, 62 - self.temperatures[day]) for day in days)
        return Decimal("0.5") * len(days) + Decimal("0.13") * degree_days

    def _pick(self, words: str) -> str:
        return self.chance.choice(words.split())
