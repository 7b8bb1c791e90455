"""Loading all that is needed to bill some accounts, in a number of queries that never grows."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from itertools import takewhile

from django.db.models import Q, Window
from django.db.models.functions import RowNumber

from accounts.models import (
    Account,
    DatedQuantity,
    Installation,
    MeterError,
    PastUsage,
    Read,
    ScheduleSpan,
    StipulatedSpan,
)
from accounts.queries import climates
from accounts.rules.cycles import ReadingSchedule
from accounts.rules.estimation import Usage
from accounts.rules.premises import Gas
from accounts.rules.stipulations import Dated, Stipulation
from accounts.rules.weather import Climate
from billing.models import Bill, Outage
from billing.rules.facts import Addressee, Facts, Fitted, PastBill, Rates, Span
from billing.rules.portions import lay_over
from billing.rules.readings import Mark, Reading, Register
from common.periods import Period
from common.units import Unit, approximate
from tariffs.models import Edition, Utility
from tariffs.queries import price_lists, utilities

_DAY = timedelta(days=1)
_BILLS_OF_HISTORY = 26
_DAILY_READS_THAT_SET_DEMAND = timedelta(days=430)
_UNITS = {unit.value: unit for unit in Unit}


def load_facts(account_ids: Collection[int], *, whole_history: bool = False) -> list[Facts]:
    """`whole_history` is for a rebill, which may reach any bill that the account ever had."""
    loader = _Loader(whole_history)
    loader.accounts(account_ids)
    loader.outages()
    loader.spans()
    loader.bills(loader.history())
    loader.quantities(loader.stipulations())
    loader.meters()
    loader.weather()
    return list(loader.facts.values())


class _Loader:
    def __init__(self, whole_history: bool) -> None:
        self.facts: dict[int, Facts] = {}
        self._whole_history = whole_history
        self._predecessors: dict[int, int] = {}
        self._stations: dict[int, str] = {}
        self._rates: dict[int, Rates] = {}
        self._on_demand: set[int] = set()

    def accounts(self, account_ids: Collection[int]) -> None:
        rows = list(
            Account.objects.filter(pk__in=account_ids)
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
        rates = {key: self._rates_of(utility) for key, utility in companies.items()}
        no_weather = Climate({})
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
            )
            if (
                station := row.premises__weather_station
                or companies[row.utility_id].weather_station
            ):
                self._stations[row.pk] = station
            if row.predecessor_id:
                self._predecessors[row.pk] = row.predecessor_id

    def outages(self) -> None:
        unmetered = [key for key, each in self.facts.items() if each.unmetered_usage is not None]
        outages = Outage.objects.filter(premises__accounts__in=unmetered)
        for key, start, end in outages.values_list("premises__accounts", "start_date", "end_date"):
            self.facts[key].outages.append(Period(start, end))

    def spans(self) -> None:
        spans = ScheduleSpan.objects.filter(account__in=self.facts).order_by(
            "service", "start_date"
        )
        columns = (name for name in Span._fields if name not in Span._field_defaults)
        for row in spans.values_list("account_id", *columns):
            facts, span = self.facts[row[0]], Span(*row[1:])
            facts.spans.append(span)
            if any(v.demand for v in facts.rates.tariff.book.schedules.get(span.schedule, ())):
                self._on_demand.add(facts.key)

    def history(self) -> list[int]:
        """Returns the bills to load in full: the latest, and any estimates that lead up to it."""
        keys = {*self.facts, *self._predecessors.values()}
        bills = Bill.objects.filter(account__in=keys, status=Bill.Status.ISSUED)
        if not self._whole_history:
            age = Window(RowNumber(), partition_by="account_id", order_by="-start_date")
            # A demand ratchet counts months, however many bills they hold.
            recent = Q(age__lte=_BILLS_OF_HISTORY) | Q(account__in=self._on_demand)
            bills = bills.annotate(age=age).filter(recent)
        billed: dict[int, list[tuple[Usage, int]]] = defaultdict(list)
        for account, key, start, end, usage, unit, estimated in bills.values_list(
            "account_id", "pk", "start_date", "end_date", "usage", "unit", "estimated"
        ):
            ccf = approximate(usage, _UNITS[unit], Unit.CCF)
            billed[account].append((Usage(start, end, ccf, estimated), key))
        past: dict[int, list[Usage]] = defaultdict(list)
        for account, start, end, usage, unit, estimated in PastUsage.objects.filter(
            account__in=keys
        ).values_list("account_id", "start_date", "end_date", "quantity", "unit", "estimated"):
            past[account].append(
                Usage(start, end, approximate(usage, Unit(unit), Unit.CCF), estimated)
            )

        def history_of(account: int, since: date | None) -> list[Usage]:
            own = [usage for usage, _ in sorted(billed[account])]
            first = since or (own[0].start if own else date.max)
            # An old system's last day may be this one's first.
            older = (u for u in sorted(past[account]) if u.end <= first or u.end - first == _DAY)
            return [usage._replace(end=min(usage.end, first)) for usage in older] + own

        wanted = []
        for key, facts in self.facts.items():
            facts.history = history_of(key, facts.start_date)
            if key in self._predecessors:
                facts.earlier_occupant = history_of(self._predecessors[key], None)
            latest_first = sorted(billed[key], reverse=True)
            estimates = list(takewhile(lambda each: each[0].estimated, latest_first))
            in_full = latest_first if self._whole_history else estimates or latest_first[:1]
            wanted += [bill for _, bill in in_full]
        return wanted

    def bills(self, keys: list[int]) -> None:
        rows = list(
            Bill.objects.filter(pk__in=keys)
            .order_by("start_date")
            .values_list(
                *("pk", "account_id", "edition_id", "start_date", "end_date", "date", "priced_on"),
                *("usage", "total", "estimated", "stored_readings", "stored_parts"),
                named=True,
            )
        )
        for edition in Edition.objects.filter(pk__in={r.edition_id for r in rows} - {*self._rates}):
            self._rates[edition.pk] = Rates(edition.pk, edition.tariff)
        for row in rows:
            self.facts[row.account_id].bills.append(
                PastBill(
                    key=row.pk,
                    period=Period(row.start_date, row.end_date),
                    issued_on=row.date,
                    priced_on=row.priced_on,
                    rates=self._rates[row.edition_id],
                    usage=row.usage,
                    total=row.total,
                    estimated=row.estimated,
                    readings=[Reading.load(each) for each in row.stored_readings],
                    parts=row.stored_parts,
                )
            )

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
            facts.quantities = found[facts.key]

    def meters(self) -> None:
        by_meter: dict[int, list[Fitted]] = defaultdict(list)
        # Meters are grouped by the month from which their reads matter, to keep the query short.
        wanted: dict[date, list[int]] = defaultdict(list)
        installations = Installation.objects.filter(account__in=self.facts).order_by("start_date")
        for account, start, end, key, number, dials, unit, *factors in installations.values_list(
            *("account_id", "start_date", "end_date", "meter_id", "meter__number", "meter__dials"),
            *("meter__unit", "meter__multiplier", "meter__correction_factor"),
        ):
            facts = self.facts[account]
            fitted = Fitted(
                Register(key, number, dials, _UNITS[unit], *factors), start, end, {}, []
            )
            facts.meters.append(fitted)
            by_meter[key].append(fitted)
            wanted[max(start, self._reads_matter_from(facts)).replace(day=1)].append(key)
        recent = Q(pk__in=[])
        for since, meters in wanted.items():
            recent |= Q(meter__in=meters, date__gte=since)
        reads = Read.objects.filter(recent, void=False).order_by("date")
        for row in reads.values_list("meter_id", "date", "value", "type", "review", "pk"):
            for fitted in by_meter[row[0]]:
                if fitted.start <= row[1] <= (fitted.end or date.max):
                    fitted.reads[row[1]] = Mark(*row[1:])
        for error in MeterError.objects.filter(meter__in=by_meter):
            for fitted in by_meter[error.meter_id]:
                fitted.errors.append((Period(error.start_date, error.end_date), error.percent))

    def weather(self) -> None:
        if not self._stations:
            return
        by_station = climates(set(self._stations.values()))
        for key, station in self._stations.items():
            self.facts[key].climate = by_station[station]

    def _rates_of(self, utility: Utility) -> Rates:
        rates = Rates(utility.edition_id or 0, utility.tariff)
        self._rates[rates.edition] = rates
        return rates

    def _reads_matter_from(self, facts: Facts) -> date:
        if self._whole_history or not facts.bills:
            return facts.start_date
        first = facts.bills[0]
        may_be_redone = first.estimated or any(r.opening.is_estimate for r in first.readings)
        since = first.period.start if may_be_redone else first.period.end
        return since - _DAILY_READS_THAT_SET_DEMAND if facts.key in self._on_demand else since
