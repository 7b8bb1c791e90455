"""What bills and letters say about plans and pledges."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from billing.documents import wording
from billing.documents.wording import Wording
from billing.models import Dispute, IncomePlan, PaymentPlan, Pledge
from billing.rules.plans import next_instalment
from common.money import format_money
from common.paper import Block, Box, Details, Paragraph


def plan_message(plan: PaymentPlan, amount: Decimal, rest: Decimal, due_date: date) -> str:
    later = _("The other %(sum)s is left for later bills.") % {"sum": format_money(rest)}
    return " ".join([_what_to_pay(plan.name, amount, due_date), *([later] if rest > 0 else [])])


def member_message(member: IncomePlan, amount: Decimal, due_date: date) -> str:
    terms = _(
        "Your instalment is %(sum)s a month. Your anniversary is %(day)s: "
        "make up any missed instalments by then."
    ) % {"sum": format_money(member.instalment), "day": wording.day(member.anniversary)}
    return f"{_what_to_pay(member.name, amount, due_date)} {terms}"


def plan_agreed(plan: PaymentPlan, budget_amount: Decimal | None) -> Wording:
    details = {_("Plan"): plan.name, _("Debt on the plan"): format_money(plan.arrears)}
    if plan.winter_until:
        how = _(
            "Each bill until %(day)s asks for 1/%(share)s of your whole balance. "
            "What is left then is spread over %(count)s bills."
        ) % {
            "day": wording.day(plan.winter_until),
            "share": plan.winter_divisor,
            "count": plan.instalments_left,
        }
    else:
        first = next_instalment(plan.arrears, plan.instalments_left)
        details[_("Instalments")] = _("%(count)s, of about %(sum)s each") % {
            "count": plan.instalments_left,
            "sum": format_money(first),
        }
        how = _("Starting with your next bill, each asks for an instalment and its own charges.")
    if budget_amount is not None:
        details[_("Monthly budget amount")] = format_money(budget_amount)
    warning = _(
        "There is no late charge while you keep the plan. If you fall behind, your gas may be "
        "shut off after notice. Paying what you have missed puts the plan right."
    )
    keep = Box(_("Pay what each bill asks by its due date."), warning)
    return Wording("plan", _("Your payment plan"), [Paragraph(how), Details(details), keep])


def membership(member: IncomePlan) -> Wording:
    """Says nothing of income, since anybody who may see letters may read it."""
    details = {
        _("Monthly instalment"): format_money(member.instalment),
        _("Earlier debt"): format_money(member.arrears),
        _("Debt forgiven for each payment on time"): format_money(member.arrears_credit),
        _("Anniversary"): wording.day(member.anniversary),
    }
    if member.graduate_until:
        details[_("The plan ends on")] = wording.day(member.graduate_until)
    else:
        details[_("Verify your income by")] = wording.day(member.verify_by)
    reward = _(
        "Pay it in full before the next bill, and we credit the rest of that month's bill and "
        "part of your earlier debt. No credit is given while your account is in credit."
    )
    blocks: list[Block] = [Details(details), Box(_("Pay your instalment every month."), reward)]
    return Wording("income-plan", _("Your %(plan)s terms") % {"plan": member.name}, blocks)


def verification_due(member: IncomePlan, last_day: date) -> Wording:
    ask = _("Verify your household's income by %(day)s.") % {
        "day": wording.day(min(member.verify_by, last_day))
    }
    title = _("Time to verify your income")
    return Wording("income-plan-reminder", title, [Box(ask, _or_leave(member, last_day))])


def instalments_missed(member: IncomePlan, missed: Decimal, last_day: date) -> Wording:
    ask = _("Pay %(sum)s in missed instalments. Your anniversary is %(day)s.") % {
        "sum": format_money(missed),
        "day": wording.day(member.anniversary),
    }
    title = _("Missed instalments are due")
    return Wording("income-plan-reminder", title, [Box(ask, _or_leave(member, last_day))])


def plan_ended(plan: PaymentPlan | IncomePlan) -> Wording:
    text = _("Your whole balance is now payable. Call us if you need another way to pay it.")
    return Wording("plan-ended", _("%(plan)s has ended") % {"plan": plan.name}, [Paragraph(text)])


def reconnect_order_used(title: str, paid: Decimal, fee_paid: Decimal) -> Wording:
    details = {_("You paid"): format_money(paid)}
    text = _("This payment keeps your gas on. The order can be used once in a season.")
    if fee_paid:
        details[_("Of that, toward the reconnection charge")] = format_money(fee_paid)
        text = _(
            "Any rest of the reconnection charge will be on your next bill. "
            "The order can be used once in a season."
        )
    return Wording("reconnect-order", title, [Details(details), Paragraph(text)])


def pledge_lapsed(pledge: Pledge) -> Wording:
    text = _("The %(sum)s that %(agency)s pledged has not been paid, so it is yours to pay.")
    figures = {"sum": format_money(pledge.amount), "agency": pledge.agency}
    return Wording("pledge", _("A pledge has lapsed"), [Paragraph(text % figures)])


def dispute_opened(dispute: Dispute) -> Wording:
    text = _(
        "We are looking into the %(sum)s that you dispute. Your gas will not be shut off over "
        "that sum in the meantime. Please pay the rest of your bills as usual."
    ) % {"sum": format_money(dispute.amount)}
    return Wording("dispute", _("We have your dispute"), [Paragraph(text)])


def dispute_resolved(dispute: Dispute) -> Wording:
    text = _("We have finished looking into the %(sum)s that you disputed on %(day)s.") % {
        "sum": format_money(dispute.amount),
        "day": wording.day(dispute.date),
    }
    blocks: list[Block] = [Paragraph(text), Paragraph(dispute.resolution)]
    return Wording("dispute", _("The outcome of your dispute"), blocks)


def _what_to_pay(name: str, amount: Decimal, due_date: date) -> str:
    if not amount:
        return _("%(plan)s: there is nothing to pay this month.") % {"plan": name}
    figures = {"plan": name, "sum": format_money(amount), "day": wording.day(due_date)}
    return _("%(plan)s: pay %(sum)s by %(day)s.") % figures


def _or_leave(member: IncomePlan, last_day: date) -> str:
    text = _("If that is not done by %(day)s, you leave %(plan)s and your whole balance is due.")
    return text % {"day": wording.day(last_day), "plan": member.name}
