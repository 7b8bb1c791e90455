"""The part of the facts that says what accounts have used and been billed so far."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from itertools import takewhile
from operator import itemgetter

from django.db.models import Q, Window
from django.db.models.functions import RowNumber

from accounts.models import PastUsage
from accounts.rules.estimation import Usage
from billing.models import Bill
from billing.rules.facts import Facts, PastBill, Rates
from billing.rules.readings import Reading
from common.periods import Period
from common.units import Unit, approximate
from tariffs.models import Edition

_DAY = timedelta(days=1)
_BILLS_OF_HISTORY = 26
_UNITS = {unit.value: unit for unit in Unit}


def add_past_bills(
    accounts: Mapping[int, Facts],
    *,
    predecessors: Mapping[int, int],
    on_demand: Collection[int],
    whole_history: bool,
) -> None:
    _add_in_full(accounts, _add_history(accounts, predecessors, on_demand, whole_history))


def _add_history(
    accounts: Mapping[int, Facts],
    predecessors: Mapping[int, int],
    on_demand: Collection[int],
    whole_history: bool,
) -> list[int]:
    """Returns the bills to load in full: the latest, and any estimates that lead up to it."""
    keys = {*accounts, *predecessors.values()}
    bills = Bill.objects.filter(account__among=keys, status=Bill.Status.ISSUED)
    if not whole_history:
        age = Window(RowNumber(), partition_by="account_id", order_by="-start_date")
        # A demand ratchet counts months, however many bills they hold.
        recent = Q(age__lte=_BILLS_OF_HISTORY) | Q(account__in=on_demand)
        bills = bills.annotate(age=age).filter(recent)
    billed: dict[int, list[Usage]] = defaultdict(list)
    bill_keys: dict[int, list[int]] = defaultdict(list)
    rows = bills.values_list(
        "start_date", "account_id", "pk", "end_date", "usage", "unit", "estimated"
    )
    for start, account, key, end, usage, unit, estimated in sorted(rows, key=itemgetter(0)):
        ccf = approximate(usage, _UNITS[unit], Unit.CCF)
        billed[account].append(Usage(start, end, ccf, estimated))
        bill_keys[account].append(key)
    past: dict[int, list[Usage]] = defaultdict(list)
    for account, start, end, usage, unit, estimated in PastUsage.objects.filter(
        account__among=keys
    ).values_list("account_id", "start_date", "end_date", "quantity", "unit", "estimated"):
        past[account].append(Usage(start, end, approximate(usage, Unit(unit), Unit.CCF), estimated))

    def history_of(account: int, since: date | None) -> list[Usage]:
        own = billed[account]
        first = since or (own[0].start if own else date.max)
        # An old system's last day may be this one's first.
        older = (u for u in sorted(past[account]) if u.end <= first or u.end - first == _DAY)
        return [usage._replace(end=min(usage.end, first)) for usage in older] + own

    wanted = []
    for key, facts in accounts.items():
        facts.history = history_of(key, facts.start_date)
        if key in predecessors:
            facts.earlier_occupant = history_of(predecessors[key], None)
        estimates = list(takewhile(lambda usage: usage.estimated, reversed(billed[key])))
        wanted += bill_keys[key] if whole_history else bill_keys[key][-max(len(estimates), 1) :]
    return wanted


def _add_in_full(accounts: Mapping[int, Facts], keys: list[int]) -> None:
    rows = list(
        Bill.objects.filter(pk__among=keys)
        .order_by("start_date")
        .values_list(
            *("pk", "account_id", "edition_id", "start_date", "end_date", "date", "priced_on"),
            *("usage", "total", "estimated", "stored_readings", "stored_parts"),
            named=True,
        )
    )
    rates = {facts.rates.edition: facts.rates for facts in accounts.values()}
    for edition in Edition.objects.filter(pk__in={r.edition_id for r in rows} - {*rates}):
        rates[edition.pk] = Rates(edition.pk, edition.tariff)
    for row in rows:
        accounts[row.account_id].bills.append(
            PastBill(
                key=row.pk,
                period=Period(row.start_date, row.end_date),
                issued_on=row.date,
                priced_on=row.priced_on,
                rates=rates[row.edition_id],
                usage=row.usage,
                total=row.total,
                estimated=row.estimated,
                readings=[Reading.load(each) for each in row.stored_readings],
                parts=row.stored_parts,
            )
        )
