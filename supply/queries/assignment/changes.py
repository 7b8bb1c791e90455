"""Finding, among all of a utility's accounts, the few whose supply may have to change."""

from collections import Counter
from datetime import date
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.expressions import Combinable
from django.db.models.functions import Coalesce

from accounts.models import Account, PastUsage, ScheduleSpan
from billing.models import Bill
from common.periods import add_months
from supply.models import (
    Participation,
    Supplier,
    SupplierRate,
    SupplyChange,
    UsageFigure,
    UsageReview,
)
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.changes import Cause, Rota
from supply.rules.assignment.cycle_months import posting_month
from tariffs.book.supplier_assignment import SupplierAssignment
from tariffs.models import Utility

_ISSUED = Bill.objects.filter(status=Bill.Status.ISSUED)


def _unbilled_spans(utility: Utility) -> QuerySet[ScheduleSpan]:
    """Those with days that are still to be billed."""
    bills = _ISSUED.filter(account=OuterRef("account"))
    done = Q(end_date__gte=OuterRef("end_date")) | Q(end_date=OuterRef("account__end_date"))
    return ScheduleSpan.objects.filter(~Exists(bills.filter(done)), account__utility=utility)


def accounts_to_assign(
    utility: Utility, terms: SupplierAssignment, today: date, *, only_standard: bool = False
) -> list[int]:
    """Those on the standard offer for long enough, or whose supplier is missing or leaving."""
    settled = Participation.objects.filter(
        supplier__utility=utility, supplier__name=OuterRef("supplier"), qualified=True
    ).filter(Q(last_month=None) | Q(last_month__gt=today))
    reviews = UsageReview.objects.filter(
        account=OuterRef("account"),
        limit_mcf=terms.customers.over_mcf,
        evidence=_evidence("account"),
        # A figure that staff entered lapses with no new row to show it.
        date__gt=add_months(today, -1),
    )
    wanted = Q(
        ~Exists(reviews),
        schedule=terms.standard.schedule,
        account__end_date=None,
        account__customer_class__in=utility.book.nearest_schedule(
            terms.assigned.schedule, today
        ).classes,
        billed__gte=terms.customers.standard_periods,
    )
    if not only_standard:
        wanted |= Q(~Exists(settled), schedule=terms.assigned.schedule)
    # With no supplier on record, the operator publishes prices by hand, and assigns nobody.
    is_run_here = Exists(Supplier.objects.filter(utility=utility))
    spans = _unbilled_spans(utility).alias(billed=_count(_ISSUED, "account"))
    return _keys(spans.filter(is_run_here, wanted))


def evidence_of(keys: list[int]) -> dict[int, int]:
    return dict(Account.objects.filter(pk__in=keys).values_list("pk", _evidence("pk")))


def new_occupants(utility: Utility, terms: SupplierAssignment) -> list[int]:
    """Unbilled accounts that took over the last occupant's supply along with its meter."""
    theirs = ScheduleSpan.objects.filter(
        account__premises=OuterRef("account__premises"),
        account__end_date__lte=OuterRef("start_date"),
        schedule=OuterRef("schedule"),
        end_date=None,
    ).exclude(account__customer=OuterRef("account__customer"))
    options = (terms.assigned, terms.elective, terms.contract, terms.aggregation)
    spans = ScheduleSpan.objects.filter(
        Exists(theirs.filter(supplier=OuterRef("supplier"))) | Q(Exists(theirs), supplier=""),
        ~Exists(Bill.objects.filter(account=OuterRef("account"))),
        ~Exists(SupplyChange.objects.filter(account=OuterRef("account"))),
        account__utility=utility,
        schedule__in=[each.schedule for each in options],
        start_date=F("account__start_date"),
    )
    return _keys(spans)


def accounts_on(utility: Utility, schedules: list[str]) -> list[int]:
    return _keys(_unbilled_spans(utility).filter(schedule__in=schedules, account__end_date=None))


def fetch_accounts(keys: list[int]) -> list[Account]:
    accounts = Account.objects.filter(pk__in=keys).order_by("pk")
    return list(accounts.select_related("utility__edition", "customer", "premises"))


def rates_for(utility: Utility, month: date) -> dict[str, SupplierRate]:
    """By supplier, for that billing cycle."""
    rates = SupplierRate.objects.filter(rate__utility=utility, rate__month=posting_month(month))
    return {each.supplier.name: each for each in rates.select_related("rate", "supplier")}


def rota_for(utility: Utility, month: date, rates: dict[str, SupplierRate], roster: Roster) -> Rota:
    names = [n for n in roster.taking_customers(month) if n in rates and rates[n].is_within_median]
    given = SupplyChange.objects.filter(
        supplier__utility=utility, cause__in=(Cause.ASSIGNED, Cause.SUPPLIER_LEFT)
    )

    def count(changes: QuerySet[SupplyChange]) -> Counter[str]:
        return Counter(dict(changes.values_list("supplier__name").annotate(Count("pk"))))

    return Rota(names, count(given.filter(month=month)), count(given))


def _keys(spans: QuerySet[ScheduleSpan]) -> list[int]:
    return list(spans.order_by("account").values_list("account", flat=True).distinct())


def _evidence(account: str) -> Combinable:
    """How many rows bear on an account's annual usage. None is ever deleted."""
    bills, past, figures = (
        _count(model.objects.all(), account) for model in (Bill, PastUsage, UsageFigure)
    )
    return bills + past + figures


def _count(rows: QuerySet[Any], account: str) -> Coalesce:
    own = rows.filter(account=OuterRef(account)).order_by().values("account")
    return Coalesce(Subquery(own.annotate(count=Count("pk")).values("count")), 0)
