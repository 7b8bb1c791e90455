"""The parts of an agreement's page."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from django.http import HttpRequest

from accounts.models import Account
from billing.documents.wording import gas
from common.money import format_rate
from common.numbers import plain
from common.periods import Period, month_of
from common.refusals import Refusal
from common.staff.sections import Details, Grid, Notice, badge, link, list_url, money
from supply.documents.transportation.letters import difference_words, work_off_words
from supply.models import DailyFigure, TransportAgreement
from supply.queries.transportation import agreements as queries
from supply.queries.transportation.meters import meter_differences
from supply.queries.transportation.months import facts_of, figures_of
from supply.rules.transportation.agreements import last_day_for_notice, term_end
from supply.rules.transportation.balancing import Figure
from supply.rules.transportation.settlements import terms_for_month

_DAYS = 14


def state_badge(agreement: TransportAgreement) -> str:
    today, end = agreement.utility.today(), agreement.end_date
    if end == agreement.start_date:
        return badge("Cancelled")
    if end and end <= today:
        return badge("Ended")
    if today < agreement.start_date:
        return badge("To start", "active")
    return badge("Ending", "warning") if end else badge("In force", "good")


def warnings(agreement: TransportAgreement, today: date) -> Iterator[Notice]:
    for each in agreement.interruptions.filter(end_date=None):
        yield Notice(f"Service is interrupted from {each.start_date}: {each.reason}", "bad")
    if differences := meter_differences(agreement, today):
        words = [difference_words(each, agreement) for each in differences]
        yield Notice("The daily figures and the meter disagree.", "warning", words)
    if queries.is_wound_up(agreement):
        if left := queries.gas_balance(agreement):
            yield Notice(f"{_position(agreement, left)} is left to close out.", "warning")
        return
    month = month_of(agreement.settled_until)
    if min(month.end, agreement.end_date or date.max) <= today:
        try:
            facts_of(queries.balanced_with(agreement, month.start), month.start)
        except Refusal as refusal:
            yield Notice(f"{month.start:%B %Y} cannot be settled yet.", "warning", refusal.reasons)
    if (last := queries.live_settlements(agreement).last()) and last.is_held:
        yield Notice(work_off_words(last), "warning")
    if codes := queries.rates_without_grounds(agreement, today):
        text = "These rates were not set by “Flex a rate”, so no cost has been checked:"
        yield Notice(text, "warning", codes)


def particulars(agreement: TransportAgreement, today: date) -> Details:
    term = (agreement.term_start, agreement.term_months, agreement.renewal_months)
    values: dict[str, object] = {
        "Account": agreement.account,
        "State": state_badge(agreement),
        "Service": agreement.get_service_display(),
        "Capacity": agreement.capacity and f"{gas(agreement.capacity, agreement.unit)} a day",
        "Delivery point": agreement.delivery_point,
        "Supplier": agreement.supplier and agreement.supplier.name,
        "Eligible by": agreement.qualified_by,
        "From": agreement.start_date,
        "Term runs from": agreement.term_start,
        "Term": f"{agreement.term_months} months, then {agreement.renewal_months} at a time",
        "Notice": agreement.notice_date
        and f"{agreement.notice_date}, from the {agreement.notice_by}",
        "Ends": agreement.end_date,
    }
    if agreement.end_date is None:
        end = term_end(*term, not_before=today + timedelta(days=agreement.notice_days))
        by = last_day_for_notice(end, agreement.notice_days)
        values["Can next end"] = f"{end}, on notice by {by}"
    return Details("Agreement", values)


def balancing(agreement: TransportAgreement, today: date) -> Details:
    day = max(agreement.start_date, min(today, (agreement.end_date or date.max) - date.resolution))
    month, span = day.replace(day=1), queries.span_on(agreement, day)
    name = terms_for_month(agreement.utility.book, month).balancing.ufg_input
    agreed = span.inputs.get(name) if span else None
    excess = agreement.monthly_required_by
    return Details(
        "Balancing",
        {
            "Balanced": "Monthly" if queries.balances_monthly(agreement, month) else "Daily",
            "Monthly is required": excess and f"After the excess of {excess:%B %Y}",
            "Customer group": queries.group_of(agreement, month),
            "Unaccounted-for gas": (
                f"{plain(Decimal(agreed) * 100)}%, as agreed" if agreed else "As published"
            ),
            "Settled up to": agreement.settled_until,
            "Carried": _position(agreement, queries.gas_balance(agreement)),
        },
    )


def recent_days(agreement: TransportAgreement, today: date) -> Grid:
    period = Period(today - timedelta(days=_DAYS), today + timedelta(days=2))
    figures = figures_of(agreement, period)
    return Grid(
        f"Recent days, in {agreement.unit_label}",
        ("Gas day", "Nominated>", "Delivered>", "Consumed>", "Penalty rate>"),
        [
            (day, *(figures.get((day, kind)) for kind in Figure))
            for day in sorted({day for day, _ in figures}, reverse=True)
        ],
        empty="No figures for the last two weeks.",
        more=list_url(DailyFigure, q=agreement.account.number),
    )


def records(agreement: TransportAgreement) -> Iterator[Grid]:
    yield Grid(
        "Flexed rates",
        ("From", "Line", "Rate>", "Filed>", "Variable cost>", "Unavoidable cost>", "Why", "Who"),
        [
            (
                *(each.start_date, each.code, format_rate(each.rate), format_rate(each.filed_rate)),
                *(
                    c if c is None else format_rate(c)
                    for c in (each.variable_cost, each.unavoidable_cost)
                ),
                *(each.reason, each.actor),
            )
            for each in agreement.flexed_rates.order_by("-pk")
        ],
    )
    yield Grid(
        "Other charges",
        ("Date", "For", "With tax>", "State"),
        [
            (
                each.date,
                link(each.posting, each.description) if each.posting else each.description,
                money(each.posting.amount if each.posting else None),
                badge("Reversed") if each.reversed else "Stands",
            )
            for each in agreement.charges.select_related("posting").order_by("-pk")
        ],
    )
    yield Grid(
        "Waivers",
        ("Waiver", "Why", "Who", "State"),
        [
            (str(each), each.reason, each.actor, badge("Withdrawn") if each.withdrawn else "Stands")
            for each in agreement.waivers.order_by("-pk")
        ],
    )
    yield Grid(
        "Interruptions",
        ("From", "Resumed", "Why", "Verbal notice"),
        agreement.interruptions.order_by("-pk").values_list(
            "start_date", "end_date", "reason", "told"
        ),
    )


def transportation_grid(request: HttpRequest, account: Account) -> Iterator[Grid]:
    """For the account's page."""
    if not request.user.has_perm("supply.view_transportagreement"):
        return
    yield Grid(
        "Transportation",
        ("Agreement", "From", "Ends", "State"),
        [
            (link(a, a.get_service_display()), a.start_date, a.end_date, state_badge(a))
            for a in account.transport_agreements.order_by("-start_date")
        ],
    )


def _position(agreement: TransportAgreement, quantity: Decimal) -> str:
    if not quantity:
        return "Nothing"
    return f"A {'surplus' if quantity > 0 else 'shortfall'} of {gas(abs(quantity), agreement.unit)}"
