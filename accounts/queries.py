from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from accounts.models import Account, Installation, Meter, Premises, Read, Temperature
from accounts.rules.reads import BY_THE_COMPANY
from accounts.rules.weather import Climate
from common.db.expressions import WithoutLeadingZeros
from common.db.grouping import grouped_by
from common.refusals import Refusal
from tariffs.models import Utility
from tariffs.queries import utilities

_Numbered = TypeVar("_Numbered", Account, Meter)


class ByNumber(Generic[_Numbered]):
    """Accounts or meters, fetched in one query, that can tell when leading zeros were lost."""

    def __init__(self, records: QuerySet[_Numbered], numbers: Iterable[str]) -> None:
        self._noun = records.model._meta.verbose_name
        bare = {number.lstrip("0") for number in numbers}
        found = records.alias(bare=WithoutLeadingZeros("number")).filter(bare__in=bare)
        self.exact: dict[str, _Numbered] = {record.number: record for record in found}
        self._alike: dict[str, _Numbered] = {
            number.lstrip("0"): self.exact[number] for number in sorted(self.exact, reverse=True)
        }

    def alike(self, number: str) -> _Numbered | None:
        return self._alike.get(number.lstrip("0"))

    def get(self, number: str) -> _Numbered:
        if record := self.exact.get(number):
            return record
        hint = ""
        if other := self.alike(number):
            hint = f" There is {other.number}: a spreadsheet may have dropped its leading zeros."
        raise Refusal(f"Unknown {self._noun} {number}.{hint}")


def in_force_on(day: date) -> Q:
    """For any span with a start and an optional end."""
    return Q(start_date__lte=day) & (Q(end_date__isnull=True) | Q(end_date__gt=day))


def meters_in_place(account: Account) -> list[Installation]:
    open_ended = account.installations.filter(end_date__isnull=True)
    return list(open_ended.select_related("meter").order_by("start_date", "pk"))


def live_reads(meter: Meter) -> QuerySet[Read]:
    return meter.reads.filter(void=False).order_by("date")


def last_company_read(meter: Meter, *, by: date) -> Read | None:
    return live_reads(meter).filter(type__in=BY_THE_COMPANY, date__lte=by).last()


def reads_of(account: Account) -> QuerySet[Read]:
    """Those taken while each meter served this account, and no other occupant's."""
    during = Q(pk__in=[])
    for each in account.installations.all():
        during |= Q(meter=each.meter_id, date__range=(each.start_date, each.end_date or date.max))
    return Read.objects.filter(during).select_related("meter").order_by("-date", "-pk")


def accounts_served(meter: Meter, *, since: date, until: date = date.max) -> list[Account]:
    """The accounts that the meter served between two days, the days of its setting included."""
    installations = meter.installations.filter(start_date__lte=until).exclude(end_date__lt=since)
    return list(Account.objects.filter(pk__in=installations.values("account")).order_by("pk"))


def station_of(account: Account) -> str:
    return account.premises.weather_station or account.utility.weather_station


def climates(stations: Collection[str]) -> dict[str, Climate]:
    """With each station's whole record, which its normals come from."""
    days: dict[str, dict[date, Decimal]] = defaultdict(dict)
    recorded = Temperature.objects.filter(station__in=stations)
    for station, day, mean in recorded.values_list("station", "date", "mean"):
        days[station][day] = mean
    return {station: Climate(days[station]) for station in stations}


def latest_account(premises: Premises) -> Account | None:
    """The one in service there, or else the last that was."""
    return _in_order_of_service(premises.accounts.all()).last()


def latest_accounts(premises_ids: Collection[int]) -> dict[int, Account]:
    accounts = _in_order_of_service(Account.objects.filter(premises__in=premises_ids))
    return {account.premises_id: account for account in accounts}


def _in_order_of_service(accounts: QuerySet[Account]) -> QuerySet[Account]:
    return accounts.exclude(spans=None).order_by("start_date", "pk")


def meters_on_site(account: Account) -> list[Meter]:
    """Those that serve it, or that it left in place and that have not been set elsewhere."""
    return meters_on_sites([account])[account.pk]


def meters_on_sites(accounts: Collection[Account]) -> dict[int, list[Meter]]:
    left = Installation.objects.filter(account__in=accounts, removed=False)
    if any(account.end_date for account in accounts):
        later = Installation.objects.filter(meter=OuterRef("meter"), pk__gt=OuterRef("pk"))
        moved = Exists(later.exclude(account__premises=OuterRef("account__premises")))
        left = left.filter(Q(end_date=None) | ~moved)
    fitted = grouped_by("account_id", left.select_related("meter"))
    return {
        account.pk: [each.meter for each in fitted[account.pk] if each.end_date == account.end_date]
        for account in accounts
    }


def reasons_against_another_meter(account: Account, day: date) -> list[str]:
    if account.unmetered_usage is not None:
        return [f"Account {account.number} is unmetered. Open a new account for a meter."]
    other = account.installations.filter(Q(end_date__isnull=True) | Q(end_date__gt=day)).first()
    spans = account.spans.filter(in_force_on(day)).order_by("service")
    for schedule in (account.utility.book.nearest_schedule(each.schedule, day) for each in spans):
        if other and not schedule.several_meters:
            return [
                f"Account {account.number} already has meter {other.meter}, and under "
                f"{schedule.title} each meter is an account of its own."
            ]
    return []


def last_served_by(meter_number: str, utility: Utility) -> Account | None:
    served = utility.accounts.filter(installations__meter__number=meter_number)
    return served.order_by("installations__pk").last()


def utilities_with_accounts() -> list[Utility]:
    """In the order in which they got their first."""
    first = Account.objects.filter(utility=OuterRef("pk")).order_by("pk").values("pk")[:1]
    return list(utilities().alias(first=Subquery(first)).filter(first__gt=0).order_by("first"))


def is_in_service(account: Account) -> bool:
    return account.end_date is None and account.spans.exists()
