"""On what grounds an account's gas may come to be shut off, and how soon."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.queries.arrangements import Arrangement
from billing.queries.balances import past_due
from orders.models import Case, Order
from orders.queries import guard
from orders.rules.guard import Guard, Protection, Standing, Verdict, judge
from orders.rules.orders import OPEN, Ground, Kind

_DAY = timedelta(days=1)


@dataclass(frozen=True, kw_only=True)
class Threat:
    """One ground on which the gas may come to be shut off."""

    ground: Ground
    verdict: Verdict
    outlook: str
    """When it is first allowed, as a sentence."""
    case: Case | None = None
    order: Order | None = None
    earliest_day: date | None = None
    """It cannot be sooner. None before a notice, or while a hold has no end."""


@dataclass(frozen=True)
class Situation:
    account: Account
    now: datetime
    _by_ground: dict[Ground, Standing] = field(default_factory=dict, init=False)

    @cached_property
    def standings(self) -> guard.Standings:
        return guard.Standings([self.account], self.today)

    @cached_property
    def plan(self) -> Arrangement | None:
        return self.standings.debts.arrangement(self.account)

    def standing(self, ground: Ground) -> Standing:
        """What the guard knows, on a ground that needs notice."""
        if ground not in self._by_ground:
            self._by_ground[ground] = self.standings.standing(self.account, ground)
        return self._by_ground[ground]

    @cached_property
    def today(self) -> date:
        return self.account.utility.calendar.day_of(self.now)

    @cached_property
    def overdue(self) -> Decimal:
        return past_due(self.account, self.today)

    @cached_property
    def set_aside(self) -> Decimal:
        """The part of that which is disputed or pledged."""
        return min(self.overdue, self.standings.debts.set_aside(self.account))

    @cached_property
    def arrears(self) -> Decimal | None:
        """What a notice could demand today."""
        terms = guard.terms_of(self.account, self.today)
        if terms is None or Ground.NONPAYMENT not in terms.grounds:
            return None
        arrears = self.standings.debts.arrears(self.account, terms)
        return arrears.amount if arrears else None


def threats_to(facts: Situation) -> Iterator[Threat]:
    account, now = facts.account, facts.now
    terms, calendar = guard.terms_of(account, facts.today), account.utility.calendar
    orders = {o.ground: o for o in account.orders.filter(kind=Kind.DISCONNECT, status__in=OPEN)}
    for ground in Ground:
        case, order = facts.standings.dossiers.case(account, ground), orders.get(ground)
        if order:
            verdict = _verdict_on(order, now)
        elif case or (ground is Ground.NONPAYMENT and facts.overdue):
            verdict = judge(ground, facts.standing(ground), now, terms=terms, calendar=calendar)
        else:
            continue
        yield Threat(
            ground=ground,
            verdict=verdict,
            outlook=outlook_of(account, verdict),
            case=case,
            order=order,
            earliest_day=_earliest_day(facts, verdict, case),
        )


def outlook_of(account: Account, verdict: Verdict) -> str:
    show = account.utility.calendar.show
    if verdict.first_moment is None:
        return _("No shut-off is allowed as things stand.")
    if not verdict.allowed:
        return _("A shut-off is first allowed on %s.") % show(verdict.first_moment)
    if verdict.last_moment:
        return _("A shut-off is allowed now, and until %s.") % show(verdict.last_moment)
    return _("A shut-off is allowed now.")


def last_unbroken(protections: Sequence[Protection], today: date) -> Protection | None:
    """The one that ends the stretch of protected days which today is in."""
    last, uncovered = None, today
    for each in sorted(protections, key=lambda each: each.first_day):
        if each.first_day <= uncovered <= (each.last_day or date.max):
            if each.last_day is None:
                return each
            last, uncovered = each, each.last_day + _DAY
    return last


def _earliest_day(facts: Situation, verdict: Verdict, case: Case | None) -> date | None:
    """Not the guard's own day, which would wait for spring while a winter letter is still to go."""
    calendar, terms = facts.account.utility.calendar, guard.terms_of(facts.account, facts.today)
    if case is None or terms is None:
        return calendar.day_of(verdict.first_moment) if verdict.first_moment else None
    ground = Ground(case.ground)
    rules = Guard(ground, facts.standing(ground), terms, calendar)
    if soonest := rules.soonest_day(facts.today):
        return soonest
    first = max(facts.today, rules.standing.promised or facts.today)
    if (last := last_unbroken(rules.standing.protections, first)) is None:
        return first
    return last.last_day + _DAY if last.last_day else None


def _verdict_on(order: Order, now: datetime) -> Verdict:
    """The guard does not know of a later day that the customer asked for."""
    verdict = guard.verdict_on(order, now)
    if order.not_before and verdict.first_moment and verdict.first_moment < order.not_before:
        later = guard.verdict_on(order, order.not_before)
        return later._replace(reasons=[*verdict.reasons, _("The order is for a later time.")])
    return verdict
