"""Gathering an account's facts, and putting them to the guard."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Q, QuerySet

from accounts.models import Account
from accounts.queries import last_company_read, meters_on_site
from accounts.rules.premises import Gas
from billing.models import Debit
from billing.queries.arrangements import arrangement_of
from billing.queries.notices import went_out
from billing.rules.cards import State
from common.periods import add_months
from orders.models import Case, County, GoAhead, Hold, Listing, Order, OrderEvent, Succession
from orders.queries.arrears import still_owed
from orders.queries.stops import tenants_need_notice, tenants_notice_ends
from orders.rules.guard import (
    CERTIFICATE,
    UNREAD_CERTIFICATE,
    Contact,
    Guard,
    Protection,
    Standing,
    Verdict,
    judge,
)
from orders.rules.orders import AT_ONCE, DENIALS, Ground
from tariffs.book import version_on
from tariffs.book.collections import Disconnection
from tariffs.book.terms import metering_on

# A business that overruns a curtailment takes gas from homes, most of all in a cold spell.
_NOT_HELD_FOR_WEATHER = (Ground.CURTAILMENT,)


def terms_of(account: Account, day: date) -> Disconnection | None:
    return version_on(account.utility.book.disconnection, day)


def may_disconnect(
    account: Account, ground: Ground, moment: datetime, *, asked_on: date | None = None
) -> Verdict:
    """`asked_on` is the day of a customer's own request."""
    calendar = account.utility.calendar
    day = calendar.day_of(moment)
    if ground in AT_ONCE:
        standing = Standing(is_home=is_home(account))
    elif ground is Ground.REQUEST:
        standing = Standing(
            is_home=is_home(account),
            has_tenants=tenants_need_notice(account, asked_on or day),
            tenants_wait_until=tenants_notice_ends(account, since=asked_on or day),
            protections=list(_certificates_of(account)),
        )
    else:
        standing = standing_of(account, ground, open_case(account, ground), day)
    return judge(ground, standing, moment, terms=terms_of(account, day), calendar=calendar)


def verdict_on(order: Order, moment: datetime) -> Verdict:
    """For an order that shuts gas off. A turn-off is at the customer's request."""
    assert order.account
    asked_on = order.utility.calendar.day_of(order.requested_at)
    ground = Ground(order.ground or Ground.REQUEST)
    return may_disconnect(order.account, ground, moment, asked_on=asked_on)


def guard_of(case: Case, day: date, terms: Disconnection) -> Guard:
    account, ground = case.account, Ground(case.ground)
    return Guard(ground, standing_of(account, ground, case, day), terms, account.utility.calendar)


def standing_of(account: Account, ground: Ground, case: Case | None, day: date) -> Standing:
    contacts, listing, promised = [], None, None
    if case:
        sent = filter(None, (case.notice, case.winter_notice, case.tenants_notice))
        promised = max(notice.earliest_date or notice.date for notice in sent)
        if mailed := went_out(case.winter_notice):
            contacts.append(Contact(mailed, mailed=True))
        if case.contact_date:
            contacts.append(Contact(case.contact_date, mailed=False))
        listing = case.listings.filter(kind=Listing.Kind.SERVICES).first()
    county = county_of(account)
    return Standing(
        is_home=is_home(account),
        has_tenants=account.has_tenants,
        objections=[*reasons_it_is_moot(account), *cures(account, ground, case, day)],
        protections=list(protections_of(account, ground)),
        notice=went_out(case.notice) if case else None,
        promised=promised,
        contacts=contacts,
        tenants_notice=went_out(case.tenants_notice) if case else None,
        county_asked=bool(county and county.services_email),
        county_told=listing.date if listing else None,
    )


def is_home(account: Account) -> bool:
    return account.is_residential or account.has_tenants


def open_case(account: Account, ground: str) -> Case | None:
    return account.cases.filter(ground=ground, status=Case.Status.OPEN).first()


def county_of(account: Account) -> County | None:
    name = account.premises.county.strip()
    return account.utility.counties.filter(name__iexact=name).first() if name else None


def reasons_it_is_moot(account: Account) -> Iterator[str]:
    if account.end_date or not account.spans.exists():
        yield f"Account {account.number} is not in service."
    elif account.premises.gas != Gas.ON:
        yield "The gas is off already."


def cures(account: Account, ground: Ground, case: Case | None, day: date) -> Iterator[str]:
    """Why the ground does not hold, or holds no longer."""
    if ground is Ground.NONPAYMENT:
        arrangement = arrangement_of(account, day)
        if arrangement and not arrangement.behind:
            yield f"The customer is keeping to an arrangement: {arrangement.name}."
        elif case and not still_owed(case, day):
            yield "Nothing is left to pay of the notice's sum."
    elif ground is Ground.NO_ACCESS and not _lacks_access(account, day):
        yield "The meter has been read in time, and access has not been refused since."


def protections_of(account: Account, ground: Ground) -> Iterator[Protection]:
    yield from _certificates_of(account)
    for hold in holds_on(account):
        is_beside_the_point = (hold.kind == Hold.Kind.TENANTS and ground != Ground.NONPAYMENT) or (
            hold.kind == Hold.Kind.WEATHER
            and ground in _NOT_HELD_FOR_WEATHER
            and not is_home(account)
        )
        if not is_beside_the_point:
            yield Protection(hold.get_kind_display(), hold.first_day, hold.last_day)
    for each in Succession.objects.filter(account=account):
        yield Protection("A successor's time to apply", each.date, each.apply_by)
    if ground is Ground.NONPAYMENT:
        yield from _payments_held_up(account)


def holds_on(account: Account) -> QuerySet[Hold]:
    return Hold.objects.filter(Q(account=account) | Q(account=None, utility=account.utility_id))


def go_ahead_covering(order: Order, moment: datetime) -> GoAhead | None:
    """A form gives its time to the minute, so a go-ahead covers the whole of its first."""
    live = order.go_aheads.filter(expires_at__gte=moment).exclude(revoked_at__lte=moment)
    return next((g for g in live if g.granted_at.replace(second=0, microsecond=0) <= moment), None)


def _certificates_of(account: Account) -> Iterator[Protection]:
    for first_day, last_day in account.certificates.values_list("first_day", "last_day"):
        yield Protection(CERTIFICATE, first_day, last_day)
    uploads = account.certificate_uploads.values_list("received_at", "held_through")
    for received_at, held_through in uploads:
        name = "The wait for a decision on a certificate" if held_through else UNREAD_CERTIFICATE
        yield Protection(name, account.utility.calendar.day_of(received_at), held_through)


def _lacks_access(account: Account, day: date) -> bool:
    months = metering_on(account.utility.book.metering, day).months_without_actual_read
    reads = [last_company_read(meter, by=date.max) for meter in meters_on_site(account)]
    last = min((max(r.date if r else date.min, account.start_date) for r in reads), default=None)
    if last is None:
        return False
    denials = OrderEvent.objects.filter(order__account=account, obstacle__in=DENIALS)
    day_after = account.utility.calendar.at(last + date.resolution)
    return last <= add_months(day, -months) or denials.filter(happened_at__gte=day_after).exists()


def _payments_held_up(account: Account) -> Iterator[Protection]:
    """The customer has done their part, and the delay is the company's or its processor's."""
    for day in account.debits.filter(status=Debit.Status.HELD).values_list("date", flat=True):
        yield Protection("An automatic payment under review", day, None)
    for attempt in account.card_attempts.filter(state__in=(State.STARTED, State.PROCESSING)):
        day = account.utility.calendar.day_of(attempt.started_at)
        yield Protection("A card payment whose outcome is unknown", day, None)
