"""Gathering the facts of a month that is to be settled."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from common.numbers import ZERO
from common.periods import Period, add_months, month_of
from common.refusals import Refusal, refuse_if_any
from supply.models import TransportAgreement, Waiver
from supply.queries.transportation.agreements import (
    balances_monthly,
    days_served,
    live_settlements,
    overlapping,
    spans_of,
)
from supply.rules.dates import dates_in
from supply.rules.transportation.balancing import Day, Figure, Member, Month
from supply.rules.transportation.prices import Published
from supply.rules.transportation.settlements import Facts, terms_for_month, with_prices
from tariffs.models import Utility
from tariffs.rules.prices import PublishedPrice

Figures = dict[tuple[date, str], Decimal]


def figures_of(agreement: TransportAgreement, period: Period) -> Figures:
    live = agreement.figures.filter(replaced=False, date__gte=period.start, date__lt=period.end)
    return {(day, kind): value for day, kind, value in live.values_list("date", "kind", "value")}


def published_by(utility: Utility) -> Published:
    live = utility.prices.filter(withdrawn="").values_list(*PublishedPrice._fields)
    return Published(utility.book, (PublishedPrice(*each) for each in live))


def facts_of(pool: Sequence[TransportAgreement], month: date) -> Facts:
    """Refuses with every day and price that is missing."""
    utility, period = pool[0].utility, month_of(month)
    published, members = published_by(utility), []
    reasons: list[str] = []
    for agreement in pool:
        try:
            members.append(_member(agreement, month, published))
        except Refusal as refusal:
            reasons += refusal.reasons
    ways = {balances_monthly(each, month) for each in pool}
    if len(ways) > 1:
        reasons.append("Only some of the group have monthly balancing. Change it for all of them.")
    refuse_if_any(list(dict.fromkeys(reasons)))
    waivers = Waiver.objects.filter(overlapping(period), agreement__in=pool, withdrawn=False)
    waived = {day for each in waivers for day in dates_in(Period(each.start_date, each.end_date))}
    gathered = Month(
        month,
        tuple(members),
        is_monthly=all(ways),
        is_last=all(each.end_date and each.end_date <= period.end for each in pool),
        waived=tuple(sorted(waived)),
    )
    return with_prices(utility.book, gathered, published)


def _member(agreement: TransportAgreement, month: date, published: Published) -> Member:
    period, number = days_served(agreement, month), agreement.account.number
    assert period
    figures, dates = figures_of(agreement, period), dates_in(period)
    reasons = [
        f"Account {number} has no volume {kind} for {_runs(missing)}."
        for kind in (Figure.DELIVERED, Figure.CONSUMED)
        if (missing := [day for day in dates if (day, kind) not in figures])
    ]
    if agreement.settled_until < period.start:
        reasons.append(f"Account {number} has {agreement.settled_until:%B %Y} to settle first.")
    try:
        ufg = ufg_by_day(agreement, dates, published)
    except Refusal as refusal:
        reasons += refusal.reasons
    refuse_if_any(reasons)
    days = tuple(
        Day(
            day,
            figures[day, Figure.DELIVERED],
            ufg[day],
            figures[day, Figure.CONSUMED],
            figures.get((day, Figure.PENALTY), ZERO),
        )
        for day in dates
    )
    before = live_settlements(agreement).filter(month=add_months(month, -1)).first()
    if before and before.is_held:
        return Member(agreement.pk, days, before.closing, before.closing, before.consumed)
    return Member(agreement.pk, days, before.closing if before else agreement.opening)


def ufg_by_day(
    agreement: TransportAgreement, dates: list[date], published: Published
) -> dict[date, Decimal]:
    name = terms_for_month(agreement.utility.book, dates[0]).balancing.ufg_input
    agreed = {
        day: Decimal(span.inputs[name])
        for span in spans_of(agreement)
        for day in dates
        if name in span.inputs and span.start_date <= day < (span.end_date or date.max)
    }
    return {day: agreed[day] if day in agreed else published.on(name, day) for day in dates}


def _runs(dates: list[date]) -> str:
    by_run = groupby(enumerate(dates), lambda each: each[1].toordinal() - each[0])
    runs = ([day for _, day in run] for _, run in by_run)
    return ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
