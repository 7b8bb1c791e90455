"""Where an account stands, in plain words that suit a clerk and a customer alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.documents.wording import day
from common.money import NO_MONEY, format_money
from orders.documents.standing import ground_in_words, protection_in_words
from orders.models import Order
from orders.queries.restoring import Restoration, what_restores
from orders.queries.threats import Situation, Threat, last_unbroken, threats_to
from orders.queries.ways_out import ways_to_restore, ways_to_stop
from orders.rules.orders import OPEN, Ground, Kind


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
    facts = Situation(account, now)
    if account.end_date or not account.spans.exists():
        return _not_in_service(facts)
    if account.premises.gas != Gas.ON:
        return _off(facts)
    threats = [
        each for each in threats_to(facts) if for_staff or each.ground is not Ground.TAMPERING
    ]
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


def _when_it_may_happen(threats: Sequence[Threat]) -> str:
    days = [threat.earliest_day for threat in threats if threat.earliest_day]
    return _("The gas may be shut off on or after %s.") % day(min(days)) if days else ""


def _state(facts: Situation, threats: Sequence[Threat]) -> tuple[State, str]:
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


def _protection(facts: Situation, ground: Ground) -> str:
    """Empty if nothing protects it today."""
    plan = facts.plan if ground is Ground.NONPAYMENT else None
    if plan and not plan.behind:
        return _("The gas stays on for as long as this is kept: %s.") % plan.name
    last = last_unbroken(facts.standing(ground).protections, facts.today)
    return protection_in_words(last) if last else ""


def _sum_that_stops_it(facts: Situation, threats: Sequence[Threat]) -> tuple[Decimal, str]:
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


def _not_in_service(facts: Situation) -> AccountStanding:
    stopped = facts.account.end_date
    headline = (
        _("Service stopped on %s.") % day(stopped) if stopped else _("This account takes no gas.")
    )
    advice = _("%s is past due.") % format_money(facts.overdue) if facts.overdue else ""
    return AccountStanding(
        state=State.NOT_IN_SERVICE, headline=headline, to_pay=facts.overdue, advice=advice
    )


def _off(facts: Situation) -> AccountStanding:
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
