"""The demo's customers, and what stories need in order to tell theirs."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from accounts.models import Account, Customer, Meter, Premises
from accounts.operations.meters import NewMeter
from accounts.operations.opening import NewAccount, open_accounts
from accounts.operations.reads import NewRead
from accounts.operations.schedules import Terms
from accounts.queries import meters_in_place
from common.outcomes import Outcome
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any
from common.units import Unit
from gasworks.demo.town import Town
from tariffs.book import CustomerClass
from tariffs.queries import Utilities

ACTOR = "demo"
MONTHS = 13
# Late enough for a missing read to be estimated.
DAYS_TO_BILL = timedelta(days=3)


@dataclass(frozen=True, kw_only=True)
class Kind:
    utility: str
    place: str
    schedule: str
    customer_class: CustomerClass = CustomerClass.COMMERCIAL
    size: int = 1
    dials: int = 4
    unit: Unit = Unit.CCF
    inputs: dict[str, object] = field(default_factory=dict)
    supplier: str = ""
    delivery: str = ""
    """A second schedule, for a kind whose first is only its supply."""


@dataclass(kw_only=True)
class Building:
    """An account, and how the monthly routine treats it."""

    account: Account
    meter: Meter | None
    size: Decimal
    register: int
    read_on: date
    is_read: bool = True
    pays: bool = True


class Company:
    def __init__(self, today: date) -> None:
        self.today = today
        self.town = Town()
        self.utilities = Utilities()
        self.buildings: list[Building] = []
        self.tour: list[tuple[str, str]] = []
        """Accounts worth a look, each with the reason."""
        self._numbers = count(100_001)
        # The second cycle has just been read, so that there is a run to start.
        self.last_reads = {"A": _days_before(today, 12), "B": _days_before(today, 1)}

    def read_day(self, months_ago: int, cycle: str = "A") -> date:
        return add_months(self.last_reads[cycle], -months_ago)

    def after_billing(self, months_ago: int, days: int = 1) -> date:
        return self.read_day(months_ago) + DAYS_TO_BILL + timedelta(days=days)

    def days_ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def case(self, story: str, kind: Kind, **details: Any) -> Building:
        (building,) = self.open([self.application(kind, **details)], kind)
        self.point_out(building.account, story)
        return building

    def point_out(self, account: Account, story: str) -> None:
        self.tour.append((account.number, story))

    def application(
        self, kind: Kind, *, cycle: str = "A", months: int = MONTHS, name: str = "", **changes: Any
    ) -> NewAccount:
        town, number = self.town, str(next(self._numbers))
        is_home = kind.customer_class is CustomerClass.RESIDENTIAL
        start_read = Decimal(town.chance.randrange(10**kind.dials // 2))
        usual: dict[str, Any] = {
            "number": number,
            "utility": self.utilities.named(kind.utility),
            "customer": Customer(
                name=name or (town.person() if is_home else town.business()),
                email=f"customer{number}@example.com",
                phone=town.phone(),
            ),
            "premises": Premises(
                address=town.address(kind.place), county="Example", route_order=int(number[-3:])
            ),
            "customer_class": kind.customer_class,
            "start_date": self._start(kind, months, cycle),
            "terms": Terms(schedule=kind.schedule, inputs=kind.inputs, supplier=kind.supplier),
            "meter": NewMeter(
                number=f"G{number}", dials=kind.dials, unit=kind.unit, start_read=start_read
            ),
            "cycle": cycle,
            "read_day": self.last_reads[cycle].day,
            "route": f"{cycle}{int(number) % 4 + 1}",
            "paperless": number.endswith("025"),
        }
        return NewAccount(**usual | changes)

    def open(self, applications: list[NewAccount], kind: Kind) -> list[Building]:
        insist(open_accounts(applications, actor=ACTOR))
        if kind.delivery:
            delivered = [
                replace(each, terms=Terms(schedule=kind.delivery)) for each in applications
            ]
            insist(open_accounts(delivered, actor=ACTOR))
        opened = Account.objects.filter(number__in=[each.number for each in applications])
        return [self.take_on(account, kind) for account in opened.order_by("pk")]

    def take_on(self, account: Account, kind: Kind) -> Building:
        """Puts an account on the monthly round of reads and payments."""
        meter = next((each.meter for each in meters_in_place(account)), None)
        building = Building(
            account=account,
            meter=meter,
            size=Decimal(kind.size * self.town.chance.randrange(70, 131)) / 100,
            register=int(meter.reads.filter(void=False).latest("date").value) if meter else 0,
            read_on=account.start_date,
        )
        self.buildings.append(building)
        return building

    def read(self, building: Building, day: date) -> NewRead:
        """Runs the building's meter on to the day."""
        assert building.meter
        building.register += self.town.use(building.read_on, day, building.size)
        building.register %= 10**building.meter.dials
        building.read_on = day
        return NewRead(building.meter, day, Decimal(building.register))

    def _start(self, kind: Kind, months: int, cycle: str) -> date:
        """That many months ago, but never before the book can price the schedule."""
        tariff = self.utilities.named(kind.utility).tariff
        for day in (self.read_day(ago, cycle) for ago in range(months, -1, -1)):
            try:
                tariff.in_force(kind.schedule, day)
            except Refusal:
                continue
            return day
        raise Refusal(f"{kind.utility} has no rates for {self.today}. Check this machine's clock.")


def insist(outcomes: list[Outcome]) -> None:
    refuse_if_any([str(each) for each in outcomes if isinstance(each, Refusal)])


def _days_before(today: date, days: int) -> date:
    """On a day that every month has."""
    day = today - timedelta(days=days)
    return day.replace(day=min(day.day, 28))
