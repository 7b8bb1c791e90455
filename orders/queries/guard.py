"""Gathering accounts' facts, and putting them to the guard."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.db.models import Q, QuerySet

from accounts.models import Account
from accounts.queries import last_company_read, meters_on_site
from common.periods import add_months
from orders.models import Case, GoAhead, Hold, Order, OrderEvent
from orders.queries.arrears import Debts
from orders.queries.dossiers import Dossiers, letters_of
from orders.queries.stops import tenants_need_notice, tenants_notice_ends
from orders.rules.guard import (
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


def is_home(account: Account) -> bool:
    return account.is_residential or account.has_tenants


def terms_of(account: Account, day: date) -> Disconnection | None:
    return version_on(account.utility.book.disconnection, day)


class Standings:
    """How some accounts stand on a day. One account alone is judged by the same code as many."""

    def __init__(
        self, accounts: Sequence[Account], day: date, *, cases: Sequence[Case] | None = None
    ) -> None:
        self.day = day
        self.dossiers = Dossiers(accounts, cases)
        self.debts = Debts(accounts, day)

    def verdict(
        self, account: Account, ground: Ground, moment: datetime, *, asked_on: date | None = None
    ) -> Verdict:
        """At a moment of that day. `asked_on` is the day of a customer's own request."""
        if ground in AT_ONCE:
            standing = Standing(is_home=is_home(account))
        elif ground is Ground.REQUEST:
            standing = Standing(
                is_home=is_home(account),
                has_tenants=tenants_need_notice(account, asked_on or self.day),
                tenants_wait_until=tenants_notice_ends(account, since=asked_on or self.day),
                protections=list(self.dossiers.certificates(account)),
            )
        else:
            standing = self.standing(account, ground)
        terms, calendar = terms_of(account, self.day), account.utility.calendar
        return judge(ground, standing, moment, terms=terms, calendar=calendar)

    def protections(self, account: Account, ground: Ground) -> Iterator[Protection]:
        return _protections(self.dossiers, account, ground)

    def guard(self, case: Case, terms: Disconnection) -> Guard:
        account, ground = case.account, Ground(case.ground)
        return Guard(ground, self.standing(account, ground), terms, account.utility.calendar)

    def standing(self, account: Account, ground: Ground) -> Standing:
        """On a ground that needs notice."""
        dossiers = self.dossiers
        case, county = dossiers.case(account, ground), dossiers.county(account)
        contacts, promised = [], None
        if case:
            promised = max(letter.earliest_date or letter.date for letter in letters_of(case))
            if mailed := dossiers.went_out(case.winter_notice):
                contacts.append(Contact(mailed, mailed=True))
            if case.contact_date:
                contacts.append(Contact(case.contact_date, mailed=False))
        return Standing(
            is_home=is_home(account),
            has_tenants=account.has_tenants,
            objections=[*dossiers.reasons_it_is_moot(account), *self.cures(account, ground)],
            protections=list(self.protections(account, ground)),
            notice=dossiers.went_out(case.notice) if case else None,
            promised=promised,
            contacts=contacts,
            tenants_notice=dossiers.went_out(case.tenants_notice) if case else None,
            county_asked=bool(county and county.services_email),
            county_told=dossiers.county_told(case) if case else None,
        )

    def cures(self, account: Account, ground: Ground) -> Iterator[str]:
        """Why the ground does not hold, or holds no longer."""
        if ground is Ground.NONPAYMENT:
            arrangement, case = self.debts.arrangement(account), self.dossiers.case(account, ground)
            if arrangement and not arrangement.behind:
                yield f"The customer is keeping to an arrangement: {arrangement.name}."
            elif case and not self.debts.still_owed(case):
                yield "Nothing is left to pay of the notice's sum."
        elif ground is Ground.NO_ACCESS and not _lacks_access(account, self.day):
            yield "The meter has been read in time, and access has not been refused since."


def may_disconnect(
    account: Account, ground: Ground, moment: datetime, *, asked_on: date | None = None
) -> Verdict:
    standings = Standings([account], account.utility.calendar.day_of(moment))
    return standings.verdict(account, ground, moment, asked_on=asked_on)


def verdict_on(order: Order, moment: datetime) -> Verdict:
    """For an order that shuts gas off. A turn-off is at the customer's request."""
    assert order.account
    asked_on = order.utility.calendar.day_of(order.requested_at)
    ground = Ground(order.ground or Ground.REQUEST)
    return may_disconnect(order.account, ground, moment, asked_on=asked_on)


def open_case(account: Account, ground: str) -> Case | None:
    return account.cases.filter(ground=ground, status=Case.Status.OPEN).first()


def reasons_it_is_moot(account: Account) -> Iterator[str]:
    return Dossiers([account]).reasons_it_is_moot(account)


def protections_of(account: Account, ground: Ground) -> Iterator[Protection]:
    return _protections(Dossiers([account]), account, ground)


def holds_on(account: Account) -> QuerySet[Hold]:
    return Hold.objects.filter(Q(account=account) | Q(account=None, utility=account.utility_id))


def go_ahead_covering(order: Order, moment: datetime) -> GoAhead | None:
    """A form gives its time to the minute, so a go-ahead covers the whole of its first."""
    for each in order.go_aheads.all():
        is_revoked = each.revoked_at is not None and each.revoked_at <= moment
        begins = each.granted_at.replace(second=0, microsecond=0)
        if begins <= moment <= each.expires_at and not is_revoked:
            return each
    return None


def _protections(dossiers: Dossiers, account: Account, ground: Ground) -> Iterator[Protection]:
    yield from dossiers.certificates(account)
    for hold in dossiers.holds(account):
        is_beside_the_point = (hold.kind == Hold.Kind.TENANTS and ground != Ground.NONPAYMENT) or (
            hold.kind == Hold.Kind.WEATHER
            and ground in _NOT_HELD_FOR_WEATHER
            and not is_home(account)
        )
        if not is_beside_the_point:
            yield Protection(hold.get_kind_display(), hold.first_day, hold.last_day)
    yield from dossiers.successions(account)
    if ground is Ground.NONPAYMENT:
        yield from dossiers.payments_held_up(account)


def _lacks_access(account: Account, day: date) -> bool:
    months = metering_on(account.utility.book.metering, day).months_without_actual_read
    reads = [last_company_read(meter, by=date.max) for meter in meters_on_site(account)]
    last = min((max(r.date if r else date.min, account.start_date) for r in reads), default=None)
    if last is None:
        return False
    denials = OrderEvent.objects.filter(order__account=account, obstacle__in=DENIALS)
    day_after = account.utility.calendar.at(last + date.resolution)
    return last <= add_months(day, -months) or denials.filter(happened_at__gte=day_after).exists()
