"""Where an account stands, in plain words that suit a clerk and a customer alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.documents.wording import day
from billing.queries.arrangements import Arrangement
from billing.queries.balances import past_due
from common.money import NO_MONEY, format_money
from orders.documents.standing import ground_in_words, protection_in_words
from orders.models import Case, Order
from orders.queries import guard
from orders.queries.restoring import Restoration, what_restores
from orders.queries.ways_out import ways_to_restore, ways_to_stop
from orders.rules.guard import Guard, Protection, Standing, Verdict, judge
from orders.rules.orders import OPEN, Ground, Kind

_DAY = timedelta(days=1)


class State(StrEnum):
    CURRENT = "current"
    LATE = "late"
    DELINQUENT = "delinquent"
    UNDER_NOTICE = "under-notice"
    ORDER_RAISED = "order-raised"
    PROTECTED = "protected"
    OFF = "off"
    NOT_IN_SERVICE = "not-in-service"

    @property
    def label(self) -> str:
        return {
            State.CURRENT: _("Current"),
            State.LATE: _("Late"),
            State.DELINQUENT: _("Delinquent"),
            State.UNDER_NOTICE: _("Under notice"),
            State.ORDER_RAISED: _("Order raised"),
            State.PROTECTED: _("Protected"),
            State.OFF: _("Gas off"),
            State.NOT_IN_SERVICE: _("Not in service"),
        }[self]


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


@dataclass(frozen=True, kw_only=True)
class AccountStanding:
    """A customer may read `headline` and `advice`. The guard's reasons are for staff."""

    state: State
    headline: str
    to_pay: Decimal = NO_MONEY
    """The sum that stops a shut-off, or that restores the gas."""
    advice: str = ""
    """What paying that sum does, or what else comes next."""
    threats: Sequence[Threat] = ()
    other_ways: Sequence[str] = ()
    """What else would stop the shut-off, or restore the gas."""
    restoration: Restoration | None = None
    reconnection: Order | None = None


def account_standing(
    account: Account, now: datetime, *, for_staff: bool = False
) -> AccountStanding:
    """Only staff hear of an order for tampering, which is carried out unannounced."""
    facts = _Facts(account, now)
    if account.end_date or not account.spans.exists():
        return _not_in_service(facts)
    if account.premises.gas != Gas.ON:
        return _off(facts)
    threats = [each for each in _threats(facts) if for_staff or each.ground is not Ground.TAMPERING]
    state, headline = _state(facts, threats)
    to_pay, advice = _sum_that_stops_it(facts, threats)
    pressing = [threat.ground for threat in threats if threat.case or facts.arrears]
    ways = [way for each in pressing for way in ways_to_stop(account, facts.today, each, to_pay)]
    return AccountStanding(
        state=state,
        headline=headline,
        to_pay=to_pay,
        advice=" ".join(filter(None, (_when_it_may_happen(threats), advice))),
        threats=threats,
        other_ways=list(dict.fromkeys(ways)),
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


@dataclass(frozen=True)
class _Facts:
    account: Account
    now: datetime

    @cached_property
    def standings(self) -> guard.Standings:
        return guard.Standings([self.account], self.today)

    @cached_property
    def plan(self) -> Arrangement | None:
        return self.standings.debts.arrangement(self.account)

    def standing(self, ground: Ground) -> Standing:
        """What the guard knows, on a ground that needs notice."""
        return self.standings.standing(self.account, ground)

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


def _threats(facts: _Facts) -> Iterator[Threat]:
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


def _earliest_day(facts: _Facts, verdict: Verdict, case: Case | None) -> date | None:
    """Not the guard's own day, which would wait for spring while a winter letter is still to go."""
    calendar, terms = facts.account.utility.calendar, guard.terms_of(facts.account, facts.today)
    if case is None or terms is None:
        return calendar.day_of(verdict.first_moment) if verdict.first_moment else None
    ground = Ground(case.ground)
    rules = Guard(ground, facts.standing(ground), terms, calendar)
    if soonest := rules.soonest_day(facts.today):
        return soonest
    first = max(facts.today, rules.standing.promised or facts.today)
    if (last := _last_unbroken(rules.standing.protections, first)) is None:
        return first
    return last.last_day + _DAY if last.last_day else None


def _when_it_may_happen(threats: Sequence[Threat]) -> str:
    days = [threat.earliest_day for threat in threats if threat.earliest_day]
    return _("The gas may be shut off on or after %s.") % day(min(days)) if days else ""


def _verdict_on(order: Order, now: datetime) -> Verdict:
    """The guard does not know of a later day that the customer asked for."""
    verdict = guard.verdict_on(order, now)
    if order.not_before and verdict.first_moment and verdict.first_moment < order.not_before:
        later = guard.verdict_on(order, order.not_before)
        return later._replace(reasons=[*verdict.reasons, _("The order is for a later time.")])
    return verdict


def _state(facts: _Facts, threats: Sequence[Threat]) -> tuple[State, str]:
    if not threats:
        return State.CURRENT, _("Nothing is past due.")
    if ordered := [threat for threat in threats if threat.order]:
        return State.ORDER_RAISED, _("A disconnection is ordered, for %s.") % _grounds(ordered)
    shields = [_protection(facts, threat.ground) for threat in threats]
    if all(shields):
        return State.PROTECTED, " ".join(dict.fromkeys(shields))
    if noticed := [threat for threat in threats if threat.case]:
        text = _("We have sent a notice of disconnection, for %s.")
        return State.UNDER_NOTICE, text % _grounds(noticed)
    if facts.arrears:
        state, text = State.DELINQUENT, _("%s is past due. A notice of disconnection is next.")
    else:
        state, text = State.LATE, _("%s is past due.")
    headline = text % format_money(facts.overdue)
    if facts.set_aside:
        headline += " " + _("%s of it is disputed or pledged.") % format_money(facts.set_aside)
    return state, headline


def _grounds(threats: Sequence[Threat]) -> str:
    return _(" and ").join(ground_in_words(threat.ground) for threat in threats)


def _protection(facts: _Facts, ground: Ground) -> str:
    """Empty if nothing protects it today."""
    plan = facts.plan if ground is Ground.NONPAYMENT else None
    if plan and not plan.behind:
        return _("The gas stays on for as long as this is kept: %s.") % plan.name
    last = _last_unbroken(facts.standing(ground).protections, facts.today)
    return protection_in_words(last) if last else ""


def _last_unbroken(protections: Sequence[Protection], today: date) -> Protection | None:
    """The one that ends the stretch of protected days which today is in."""
    last, uncovered = None, today
    for each in sorted(protections, key=lambda each: each.first_day):
        if each.first_day <= uncovered <= (each.last_day or date.max):
            if each.last_day is None:
                return each
            last, uncovered = each, each.last_day + _DAY
    return last


def _sum_that_stops_it(facts: _Facts, threats: Sequence[Threat]) -> tuple[Decimal, str]:
    if (debt := next((t for t in threats if t.ground is Ground.NONPAYMENT), None)) is None:
        return NO_MONEY, ""
    plan = facts.plan
    if debt.case:
        amount = facts.standings.debts.still_owed(debt.case)
        amount = min(amount, plan.behind) if plan else amount
        text = _("Paying %s stops the shut-off for nonpayment.")
    elif facts.arrears:
        amount, text = facts.arrears, _("Paying %s avoids a notice of disconnection.")
    else:
        amount = plan.behind if plan else facts.overdue - facts.set_aside
        text = _("Paying %s brings the account up to date.")
    return amount, text % format_money(amount) if amount else ""


def _not_in_service(facts: _Facts) -> AccountStanding:
    stopped = facts.account.end_date
    headline = (
        _("Service stopped on %s.") % day(stopped) if stopped else _("This account takes no gas.")
    )
    advice = _("%s is past due.") % format_money(facts.overdue) if facts.overdue else ""
    return AccountStanding(
        state=State.NOT_IN_SERVICE, headline=headline, to_pay=facts.overdue, advice=advice
    )


def _off(facts: _Facts) -> AccountStanding:
    account, since = facts.account, facts.account.premises.gas_since
    headline = _("The gas is off.")
    # An earlier day would tell a newcomer about the last occupant.
    if since and since >= account.start_date:
        headline = _("The gas has been off since %s.") % day(since)
    if account.premises.gas == Gas.CUT:
        headline += " " + _("The line is cut and plugged.")
    if order := account.orders.filter(kind=Kind.RECONNECT, status__in=OPEN).first():
        advice = _("A reconnection is ordered.")
        if order.due_at:
            due = day(account.utility.calendar.day_of(order.due_at))
            advice = _("A reconnection is ordered, and is due by %s.") % due
        return AccountStanding(
            state=State.OFF, headline=headline, advice=advice, reconnection=order
        )
    restoration = what_restores(account, facts.today)
    ways = ways_to_restore(account, facts.today, restoration.to_pay)
    is_for_money_alone = restoration.to_pay and not restoration.obstacles
    return AccountStanding(
        state=State.OFF,
        headline=headline,
        to_pay=restoration.to_pay,
        advice=_how_it_is_restored(restoration),
        restoration=restoration,
        other_ways=list(ways) if is_for_money_alone else (),
    )


def _how_it_is_restored(restoration: Restoration) -> str:
    amount = format_money(restoration.to_pay)
    if restoration.obstacles and restoration.to_pay:
        return _("%s must be paid, but payment alone will not restore it.") % amount
    if restoration.obstacles:
        return _("Something other than payment must be put right before it is restored.")
    if restoration.to_pay:
        return _("Paying %s restores it.") % amount
    return _("Nothing need be paid first. It is restored once a reconnection is asked for.")
