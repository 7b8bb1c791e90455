"""Loading all that is needed to bill some accounts, in a number of queries that never grows."""

from collections import defaultdict
from collections.abc import Collection, Hashable
from typing import Any

from accounts.models import (
    Account,
    DatedQuantity,
    ScheduleSpan,
    StipulatedSpan,
)
from accounts.queries import climates
from accounts.rules.cycles import ReadingSchedule
from accounts.rules.premises import Gas
from accounts.rules.stipulations import Dated, Stipulation
from accounts.rules.weather import Climate
from billing.models import Outage
from billing.queries.fitted_meters import add_meters
from billing.queries.past_bills import add_past_bills
from billing.rules.facts import Addressee, Facts, Rates, Span
from billing.rules.portions import lay_over
from common.periods import Period
from tariffs.queries import price_lists, utilities


def load_facts(account_ids: Collection[int], *, whole_history: bool = False) -> list[Facts]:
    """`whole_history` is for a rebill, which may reach any bill that the account ever had."""
    loader = _Loader()
    loader.accounts(account_ids)
    loader.outages()
    loader.spans()
    add_past_bills(
        loader.facts,
        predecessors=loader.predecessors,
        on_demand=loader.on_demand,
        whole_history=whole_history,
    )
    loader.quantities(loader.stipulations())
    add_meters(loader.facts, on_demand=loader.on_demand, whole_history=whole_history)
    loader.weather()
    return list(loader.facts.values())


class _Loader:
    def __init__(self) -> None:
        self.facts: dict[int, Facts] = {}
        self.predecessors: dict[int, int] = {}
        self._stations: dict[int, str] = {}
        self.on_demand: set[int] = set()

    def accounts(self, account_ids: Collection[int]) -> None:
        rows = list(
            Account.objects.filter(pk__among=account_ids)
            .order_by("pk")
            .values_list(
                *("pk", "number", "utility_id", "customer_class", "start_date", "end_date"),
                *("paperless", "unmetered_usage", "predecessor_id"),
                *("customer__name", "customer__mailing_address", "customer__email"),
                *("premises__address", "premises__weather_station"),
                *("premises__gas", "premises__gas_since"),
                *("cycle_id", "cycle__read_day", "cycle__window_days", "cycle__grace_days"),
                named=True,
            )
        )
        companies = utilities().in_bulk({row.utility_id for row in rows})
        prices = price_lists(companies.values())
        rates = {key: Rates(each.edition_id or 0, each.tariff) for key, each in companies.items()}
        no_weather = Climate({})
        priced_alike: dict[int, dict[Hashable, Any]] = defaultdict(dict)
        for row in rows:
            cycle = (row.cycle__read_day, row.cycle__window_days, row.cycle__grace_days)
            self.facts[row.pk] = Facts(
                key=row.pk,
                utility=row.utility_id,
                addressee=Addressee(
                    row.number,
                    row.customer__name,
                    row.premises__address,
                    row.customer__mailing_address or row.premises__address,
                    row.customer__email if row.paperless else "",
                ),
                customer_class=row.customer_class,
                start_date=row.start_date,
                end_date=row.end_date,
                cycle=ReadingSchedule(*cycle) if row.cycle_id else None,
                unmetered_usage=row.unmetered_usage,
                is_transfer=row.predecessor_id is not None,
                gas_off_since=None if row.premises__gas == Gas.ON else row.premises__gas_since,
                rates=rates[row.utility_id],
                prices=prices[row.utility_id],
                climate=no_weather,
                priced_alike=priced_alike[row.utility_id],
            )
            if (
                station := row.premises__weather_station
                or companies[row.utility_id].weather_station
            ):
                self._stations[row.pk] = station
            if row.predecessor_id:
                self.predecessors[row.pk] = row.predecessor_id

    def outages(self) -> None:
        unmetered = [key for key, each in self.facts.items() if each.unmetered_usage is not None]
        outages = Outage.objects.filter(premises__accounts__in=unmetered)
        for key, start, end in outages.values_list("premises__accounts", "start_date", "end_date"):
            self.facts[key].outages.append(Period(start, end))

    def spans(self) -> None:
        spans = ScheduleSpan.objects.filter(account__among=self.facts).order_by(
            "service", "start_date"
        )
        columns = (name for name in Span._fields if name not in Span._field_defaults)
        for row in spans.values_list("account_id", *columns):
            facts, span = self.facts[row[0]], Span(*row[1:])
            facts.spans.append(span)
            if any(v.demand for v in facts.rates.tariff.book.schedules.get(span.schedule, ())):
                self.on_demand.add(facts.key)

    def stipulations(self) -> list[Facts]:
        """Returns the accounts that have any. They are few, so a range of keys finds them."""
        keys = (min(self.facts, default=0), max(self.facts, default=0))
        rows = StipulatedSpan.objects.filter(account__id__range=keys)
        found: dict[int, list[Stipulation]] = defaultdict(list)
        for account, *row in rows.values_list("account_id", *Stipulation._fields):
            found[account].append(Stipulation(*row))
        stipulated = [self.facts[key] for key in found if key in self.facts]
        for facts in stipulated:
            facts.spans = list(lay_over(facts.spans, found[facts.key]))
            facts.is_stipulated = True
        return stipulated

    def quantities(self, stipulated: list[Facts]) -> None:
        if not stipulated:
            return
        since = min(f.bills[0].period.start if f.bills else f.start_date for f in stipulated)
        rows = DatedQuantity.objects.filter(
            account__in=[facts.key for facts in stipulated], date__gte=since
        )
        found: dict[int, list[Dated]] = defaultdict(list)
        for account, *row in rows.order_by("date").values_list("account_id", *Dated._fields):
            found[account].append(Dated(*row))
        for facts in stipulated:
            facts.quantities = [each for each in found[facts.key] if each.quantity]
            facts.days_with_volumes = {each.date for each in found[facts.key] if each.is_usage}

    def weather(self) -> None:
        if not self._stations:
            return
        by_station = climates(set(self._stations.values()))
        for key, station in self._stations.items():
            self.facts[key].climate = by_station[station]
