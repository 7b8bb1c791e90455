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
from billing.queries.arrangements import arrangement_of, special_reconnections
from billing.queries.balances import past_due
from common.money import NO_MONEY, format_money
from orders.models import Case, Order
from orders.queries import guard
from orders.queries.arrears import arrears_of, still_owed, total_set_aside
from orders.queries.certificates import certificates_counted
from orders.queries.premises import open_shutoffs
from orders.queries.restoring import Restoration, what_restores
from orders.rules.guard import Protection, Verdict
from orders.rules.orders import NOTICED, OPEN, Ground, Kind
from tariffs.book import version_on
from tariffs.book.collections import MedicalCertificates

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


@dataclass(frozen=True, kw_only=True)
class AccountStanding:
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


def account_standing(account: Account, now: datetime) -> AccountStanding:
    facts = _Facts(account, now)
    if account.end_date or not account.spans.exists():
        return _not_in_service(facts)
    if account.premises.gas != Gas.ON:
        return _off(facts)
    threats = list(_threats(facts))
    state, headline = _state(facts, threats)
    to_pay, advice = _sum_that_stops_it(facts, threats)
    ways = [way for threat in threats for way in _ways_to_stop(facts, threat, to_pay)]
    return AccountStanding(
        state=state,
        headline=headline,
        to_pay=to_pay,
        advice=advice,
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
    def today(self) -> date:
        return self.account.utility.calendar.day_of(self.now)

    @cached_property
    def overdue(self) -> Decimal:
        return past_due(self.account, self.today)

    @cached_property
    def set_aside(self) -> Decimal:
        """The part of that which is disputed or pledged."""
        return min(self.overdue, total_set_aside(self.account, self.today))

    @cached_property
    def arrears(self) -> Decimal | None:
        """What a notice could demand today."""
        terms = guard.terms_of(self.account, self.today)
        if terms is None or Ground.NONPAYMENT not in terms.grounds:
            return None
        arrears = arrears_of(self.account, self.today, terms)
        return arrears.amount if arrears else None


def _threats(facts: _Facts) -> Iterator[Threat]:
    account, now = facts.account, facts.now
    cases = {case.ground: case for case in account.cases.filter(status=Case.Status.OPEN)}
    orders = {o.ground: o for o in account.orders.filter(kind=Kind.DISCONNECT, status__in=OPEN)}
    for ground in Ground:
        case, order = cases.get(ground), orders.get(ground)
        if order:
            verdict = _verdict_on(order, now)
        elif case or (ground is Ground.NONPAYMENT and facts.overdue):
            verdict = guard.may_disconnect(account, ground, now)
        else:
            continue
        outlook = outlook_of(account, verdict)
        yield Threat(ground=ground, verdict=verdict, outlook=outlook, case=case, order=order)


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
        text = _("Notice of disconnection has been given, for %s.")
        return State.UNDER_NOTICE, text % _grounds(noticed)
    if facts.arrears:
        state, text = State.DELINQUENT, _("%s is past due. A notice of disconnection is next.")
    else:
        state, text = State.LATE, _("%s is past due, but the account is not delinquent.")
    headline = text % format_money(facts.overdue)
    if facts.set_aside:
        headline += " " + _("%s of it is disputed or pledged.") % format_money(facts.set_aside)
    return state, headline


def _grounds(threats: Sequence[Threat]) -> str:
    return _(" and ").join(threat.ground.label.lower() for threat in threats)


def _protection(facts: _Facts, ground: Ground) -> str:
    """Empty if nothing protects it today."""
    account, today = facts.account, facts.today
    plan = arrangement_of(account, today) if ground is Ground.NONPAYMENT else None
    if plan and not plan.behind:
        return _("The gas stays on for as long as this is kept: %s.") % plan.name
    if (last := _last_unbroken(list(guard.protections_of(account, ground)), today)) is None:
        return ""
    if last.last_day is None:
        return _("%s protects it until that is lifted.") % last.name
    return _("%(name)s protects it through %(day)s.") % {"name": last.name, "day": last.last_day}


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
    plan = arrangement_of(facts.account, facts.today)
    if debt.case:
        amount = still_owed(debt.case, facts.today)
        amount = min(amount, plan.behind) if plan else amount
        text = _("Paying %s stops the shut-off for nonpayment.")
    elif facts.arrears:
        amount, text = facts.arrears, _("Paying %s avoids a notice of disconnection.")
    else:
        amount = plan.behind if plan else facts.overdue - facts.set_aside
        text = _("Paying %s brings the account up to date.")
    return amount, text % format_money(amount) if amount else ""


def _ways_to_stop(facts: _Facts, threat: Threat, to_pay: Decimal) -> Iterator[str]:
    if threat.ground not in NOTICED or not (threat.case or facts.arrears):
        return
    if threat.ground is Ground.NONPAYMENT:
        yield from _ways_to_pay(facts, to_pay)
    elif threat.ground is Ground.NO_ACCESS:
        yield _("Letting the company read the meter.")
    else:
        yield _("Putting right what the notice names, so that it is withdrawn.")
    terms = version_on(facts.account.utility.book.medical_certificates, facts.today)
    if terms and (left := _certificates_left(facts, terms)):
        text = _("A medical certificate, for %(days)s days. The household has %(left)s left.")
        yield text % {"days": terms.days, "left": left}


def _ways_to_pay(facts: _Facts, to_pay: Decimal) -> Iterator[str]:
    account, today = facts.account, facts.today
    if arrangement_of(account, today) is None:
        yield _("A payment plan, for as long as it is kept.")
        income_plan = version_on(account.utility.book.income_plan, today)
        if income_plan and account.customer_class in income_plan.classes:
            yield _("%s, if the household's income qualifies.") % income_plan.title
    yield from _seasons_order(facts, to_pay)
    yield _("A dispute, or an agency's pledge, that covers the sum.")
    if account.has_tenants:
        yield _("The tenants' payment of the current bill.")


def _seasons_order(facts: _Facts, to_pay: Decimal) -> Iterator[str]:
    """Only where it asks for less."""
    account = facts.account
    terms = version_on(account.utility.book.reconnect_orders, facts.today)
    if terms is None or to_pay <= terms.payment or account.customer_class not in terms.classes:
        return
    uses = special_reconnections().filter(account__customer=account.customer_id)
    if not uses.filter(date__gte=terms.effective).exists():
        text = _("The %(title)s, once a season: %(amount)s of the debt now, then a plan.")
        yield text % {"title": terms.title, "amount": format_money(terms.payment)}


def _certificates_left(facts: _Facts, terms: MedicalCertificates) -> int:
    if not facts.account.is_residential:
        return 0
    return max(0, terms.most - len(certificates_counted(facts.account, facts.today, terms)))


def _not_in_service(facts: _Facts) -> AccountStanding:
    stopped = facts.account.end_date
    headline = _("Service stopped on %s.") % stopped if stopped else _("It takes no gas.")
    advice = _("%s is past due.") % format_money(facts.overdue) if facts.overdue else ""
    return AccountStanding(
        state=State.NOT_IN_SERVICE, headline=headline, to_pay=facts.overdue, advice=advice
    )


def _off(facts: _Facts) -> AccountStanding:
    account, since = facts.account, facts.account.premises.gas_since
    headline = _("The gas has been off since %s.") % since if since else _("The gas is off.")
    if account.premises.gas == Gas.CUT:
        headline += " " + _("The line is cut and plugged.")
    if order := account.orders.filter(kind=Kind.RECONNECT, status__in=OPEN).first():
        advice = _("A reconnection is ordered.")
        if order.due_at:
            due = account.utility.calendar.show(order.due_at)
            advice = _("A reconnection is ordered, and is due by %s.") % due
        return AccountStanding(
            state=State.OFF, headline=headline, advice=advice, reconnection=order
        )
    restoration = what_restores(account, facts.today)
    is_for_money_alone = restoration.to_pay and not restoration.obstacles
    return AccountStanding(
        state=State.OFF,
        headline=headline,
        to_pay=restoration.to_pay,
        advice=_how_it_is_restored(restoration),
        restoration=restoration,
        other_ways=list(_ways_to_restore(facts, restoration.to_pay)) if is_for_money_alone else (),
    )


def _how_it_is_restored(restoration: Restoration) -> str:
    amount = format_money(restoration.to_pay)
    if restoration.obstacles and restoration.to_pay:
        return _("%s must be paid, but payment alone will not restore it.") % amount
    if restoration.obstacles:
        return _("No payment will restore it.")
    if restoration.to_pay:
        return _("Paying %s restores it.") % amount
    return _("Nothing need be paid first. It is restored once a reconnection is asked for.")


def _ways_to_restore(facts: _Facts, to_pay: Decimal) -> Iterator[str]:
    account = facts.account
    shutoffs = open_shutoffs(account.premises).filter(account=account, ground=Ground.NONPAYMENT)
    if (shutoff := shutoffs.last()) is None:
        return
    if terms := version_on(account.utility.book.medical_certificates, facts.today):
        off_since = account.utility.calendar.day_of(shutoff.off_at)
        last_day = off_since + terms.restores_within_days * _DAY
        if facts.today <= last_day and _certificates_left(facts, terms):
            yield _("A medical certificate that comes by %s, with nothing paid first.") % last_day
    yield from _seasons_order(facts, to_pay)
