"""Where an agreement stands: its use, its terms, its group and its balance."""

from datetime import date
from decimal import Decimal

from django.db.models import F, Q, QuerySet, Sum

from accounts.models import Account, ScheduleSpan
from accounts.queries import in_force_on
from billing.queries.balances import live_bills
from common.periods import Period, month_of
from common.units import Unit, approximate
from supply.models import CustomerGroup, Settlement, TransportAgreement
from supply.rules.transportation.agreements import YearlyUse, yearly_use
from supply.rules.transportation.settlements import terms_for_month


def agreements() -> QuerySet[TransportAgreement]:
    related = ("account__utility__edition", "account__customer")
    return TransportAgreement.objects.select_related(*related).order_by("pk")


def unfinished() -> Q:
    """Agreements that have days still to settle, or to come."""
    return Q(end_date=None) | Q(end_date__gt=F("settled_until"))


def overlapping(period: Period) -> Q:
    return Q(start_date__lt=period.end) & (Q(end_date=None) | Q(end_date__gt=period.start))


def use_of(account: Account, unit: Unit) -> YearlyUse:
    columns = ("start_date", "end_date")
    billed = list(live_bills(account).values_list(*columns, "usage", "unit"))
    earlier = account.past_usage.filter(start_date__lt=billed[0][0] if billed else date.max)
    return yearly_use(
        [
            (Period(start, end), approximate(quantity, Unit(its_unit), unit))
            for start, end, quantity, its_unit in (
                *earlier.values_list(*columns, "quantity", "unit"),
                *billed,
            )
        ]
    )


def days_served(agreement: TransportAgreement, month: date) -> Period | None:
    return month_of(month).overlap(agreement.start_date, agreement.end_date)


def spans_of(agreement: TransportAgreement) -> QuerySet[ScheduleSpan]:
    """The account's spans for the service that transportation is a schedule of."""
    book, start = agreement.utility.book, agreement.start_date
    service = book.nearest_schedule(terms_for_month(book, start).schedule, start).service
    return agreement.account.spans.filter(service=service).order_by("start_date")


def span_on(agreement: TransportAgreement, day: date) -> ScheduleSpan | None:
    return spans_of(agreement).filter(in_force_on(max(day, agreement.start_date))).first()


def balances_monthly(agreement: TransportAgreement, month: date) -> bool:
    """It follows the input that puts the service on the bill, so the two cannot disagree."""
    span = span_on(agreement, month)
    name = terms_for_month(agreement.utility.book, month).balancing.monthly_input
    return bool(span and span.inputs.get(name))


def group_of(agreement: TransportAgreement, month: date) -> CustomerGroup | None:
    member = agreement.memberships.filter(in_force_on(month)).select_related("group").first()
    return member.group if member else None


def members_of(group: CustomerGroup, month: date) -> list[TransportAgreement]:
    keys = group.members.filter(in_force_on(month)).values("agreement")
    return [each for each in agreements().filter(pk__in=keys) if days_served(each, month)]


def balanced_with(agreement: TransportAgreement, month: date) -> list[TransportAgreement]:
    """Itself included."""
    group = group_of(agreement, month)
    return members_of(group, month) if group else [agreement]


def live_settlements(agreement: TransportAgreement) -> QuerySet[Settlement]:
    return agreement.settlements.filter(replaced=False).order_by("month")


def gas_balance(agreement: TransportAgreement) -> Decimal:
    """As last settled, less what has been closed out. Positive for a surplus."""
    last = live_settlements(agreement).last()
    closed: Decimal = agreement.charges.filter(reversed=False).aggregate(
        sum=Sum("closed_out", default=0)
    )["sum"]
    carried: Decimal = last.closing if last else agreement.opening
    return carried - closed


def is_wound_up(agreement: TransportAgreement) -> bool:
    return agreement.end_date is not None and agreement.settled_until >= agreement.end_date


def rates_without_grounds(agreement: TransportAgreement, day: date) -> list[str]:
    """Negotiated rates that were loaded, or set on the account's page, and so never checked."""
    span = span_on(agreement, day)
    checked = set(agreement.flexed_rates.values_list("code", "rate"))
    rates = span.negotiated.items() if span else ()
    return [code for code, rate in rates if (code, Decimal(rate)) not in checked]


def not_cancelled() -> Q:
    return Q(end_date=None) | Q(end_date__gt=F("start_date"))
