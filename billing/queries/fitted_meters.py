"""The part of the facts that holds accounts' meters, with their reads and known errors."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, timedelta

from django.db.models import Q

from accounts.models import Installation, MeterError, Read
from billing.rules.facts import Facts, Fitted
from billing.rules.readings import Mark, Register
from common.periods import Period
from common.units import Unit

_DAILY_READS_THAT_SET_DEMAND = timedelta(days=430)
_UNITS = {unit.value: unit for unit in Unit}


def add_meters(
    accounts: Mapping[int, Facts], *, on_demand: Collection[int], whole_history: bool
) -> None:
    """After their bills, which say how far back the reads matter."""
    by_meter: dict[int, list[Fitted]] = defaultdict(list)
    # Meters are grouped by the month from which their reads matter, to keep the query short.
    wanted: dict[date, list[int]] = defaultdict(list)
    installations = Installation.objects.filter(account__among=accounts).order_by("start_date")
    for account, start, end, key, number, dials, unit, *factors in installations.values_list(
        *("account_id", "start_date", "end_date", "meter_id", "meter__number", "meter__dials"),
        *("meter__unit", "meter__multiplier", "meter__correction_factor"),
    ):
        facts = accounts[account]
        fitted = Fitted(Register(key, number, dials, _UNITS[unit], *factors), start, end, {}, [])
        facts.meters.append(fitted)
        by_meter[key].append(fitted)
        since = _reads_matter_from(facts, account in on_demand, whole_history)
        wanted[max(start, since).replace(day=1)].append(key)
    recent = Q(pk__in=[])
    for since, meters in wanted.items():
        recent |= Q(meter__among=meters, date__gte=since)
    reads = Read.objects.filter(recent, void=False).order_by("date")
    for row in reads.values_list("meter_id", "date", "value", "type", "review", "pk"):
        for fitted in by_meter[row[0]]:
            if fitted.start <= row[1] <= (fitted.end or date.max):
                fitted.reads[row[1]] = Mark(*row[1:])
    for error in MeterError.objects.filter(meter__among=by_meter):
        for fitted in by_meter[error.meter_id]:
            fitted.errors.append((Period(error.start_date, error.end_date), error.percent))


def _reads_matter_from(facts: Facts, is_on_demand: bool, whole_history: bool) -> date:
    if whole_history or not facts.bills:
        return facts.start_date
    first = facts.bills[0]
    may_be_redone = first.estimated or any(r.opening.is_estimate for r in first.readings)
    since = first.period.start if may_be_redone else first.period.end
    return since - _DAILY_READS_THAT_SET_DEMAND if is_on_demand else since
