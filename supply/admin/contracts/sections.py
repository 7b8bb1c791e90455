"""The parts of a contract's page."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from django.http import HttpRequest

from accounts.models import Account
from common.charts import Bar, BarChart
from common.numbers import ZERO, plain
from common.periods import Period
from common.staff.sections import (
    Grid,
    Notice,
    Section,
    anchor,
    badge,
    chart,
    link,
    list_url,
    money,
    unbroken,
)
from supply.models import Contract, ContractDay
from supply.queries.contracts import agreement_of, contracts_of, filed_rates, own_inputs, unit_of
from supply.rules.contracts.agreements import Agreement, start_of_year
from tariffs.models import Price
from tariffs.queries import price_lists

_DAYS_CHARTED = 62
_ROWS = 24
_DAY = timedelta(days=1)


def state(contract: Contract, today: date) -> str:
    if contract.end_date == contract.start_date:
        return badge("Cancelled", "bad")
    if today >= min(contract.period.end, contract.account.end_date or date.max):
        return badge("Ended")
    return badge("In force", "good") if contract.start_date <= today else badge("To come", "active")


def contracts_grid(request: HttpRequest, account: Account) -> Grid:
    """For the account's page."""
    today, rows = account.utility.today(), []
    for contract in contracts_of(account) if request.user.has_perm("supply.view_contract") else ():
        firm = agreement_of(contract).rights_on(today).firm_demand
        rows.append(
            (link(contract, contract.start_date), contract.end_date, firm, state(contract, today))
        )
    title = "Service contracts, which override the account's demand, storage and riders"
    return Grid(title, ("From", "Until", "Firm demand>", ""), rows)


def warnings(contract: Contract, agreement: Agreement) -> Iterator[Section]:
    account, schedule = contract.account, agreement.terms.overrun_schedule
    for alert in account.alerts.filter(closed_at=None, about=f"supply.contract:{contract.pk}")[
        :_ROWS
    ]:
        yield Notice(alert.text, "bad")
    has_overrun = any(map(agreement.overrun_on, agreement.volumes))
    if has_overrun and schedule not in account.utility.book.schedules:
        text = f"There is overrun, which cannot be billed until the book has schedule {schedule}."
        yield Notice(text, "warning")


def amendments(contract: Contract, agreement: Agreement) -> Grid:
    inputs, terms = contract.account.utility.book.inputs, agreement.terms
    unit = unit_of(contract, ContractDay.Kind.VOLUME)
    stored = f", {unit_of(contract, ContractDay.Kind.WITHDRAWAL)}" if terms.storage else ""
    rows = []
    for start, (firm, interruptible, storage, has_upstream, riders) in agreement.amendments.items():
        extras = [terms.pass_through.title] if has_upstream and terms.pass_through else []
        extras += [inputs[flag].label if flag in inputs else flag for flag in riders]
        rows.append((start, firm, interruptible or None, storage or None, "; ".join(extras)))
    headers = ("From", f"Firm, {unit}>", f"Interruptible, {unit}>", f"Storage{stored}>", "With")
    return Grid("Daily rights", headers, rows)


def prices(contract: Contract, agreement: Agreement, today: date) -> Grid:
    filed, rows = filed_rates(contract, today), []
    for year, code, rate, is_multi_year in agreement.prices:
        line, start = filed.get(code), start_of_year(contract.start_date, year)
        rates = (f"${plain(rate)}", line and f"${plain(line.rate)}")
        term = badge("Multi-year") if is_multi_year else ""
        rows.append((year, start, line.description if line else code, *rates, term))
    return Grid("Negotiated prices", ("Year", "From", "Line", "Price>", "Filed today>", ""), rows)


def volumes(contract: Contract, agreement: Agreement) -> Iterator[Section]:
    unit = unit_of(contract, ContractDay.Kind.VOLUME)
    bars = [
        Bar(
            f"{day:%b} {day.day}",
            agreement.volumes[day],
            "alert" if agreement.overrun_on(day) else "solid",
            agreement.rights_on(day).firm_demand,
            "Overrun" if agreement.overrun_on(day) else "",
        )
        for day in list(agreement.volumes)[-_DAYS_CHARTED:]
    ]
    if bars:
        legend = "The marks are the firm contract demand. Days above it have overrun."
        yield chart(BarChart("Daily volumes", unit, bars, legend))
    rows = [
        (
            month,
            len(days),
            sum(agreement.volumes[d] for d in days),
            max(agreement.volumes[d] for d in days),
            sum(map(agreement.overrun_on, days)) or None,
        )
        for month, days in _by_month(agreement.volumes)
    ]
    headers = ("Month", "Days on record>", f"Volume, {unit}>", "Highest day>", "Overrun>")
    yield Grid("Volumes by month", headers, rows, empty="With no daily volumes, no gas is overrun.")


def storage(contract: Contract, agreement: Agreement) -> Iterator[Section]:
    if agreement.terms.storage is None:
        return
    unit = unit_of(contract, ContractDay.Kind.WITHDRAWAL)
    rows = [
        (
            month,
            len(days),
            *(
                sum(each, ZERO) or None
                for each in zip(*map(agreement.withdrawal_on, days), strict=True)
            ),
        )
        for month, days in _by_month(agreement.withdrawals)
    ]
    headers = (
        "Month",
        "Days on record>",
        "Within entitlement>",
        "Authorized overrun>",
        "Unauthorized>",
    )
    yield Grid(f"Storage withdrawals, {unit}", headers, rows)
    latest = sorted(agreement.authorizations, reverse=True)[:_ROWS]
    yield Grid("Storage overrun authorized", ("First day", "Last day", f"{unit} a day>"), latest)


def upstream(contract: Contract) -> Grid:
    inputs = contract.account.utility.book.inputs
    rows = [
        (c.date, inputs[c.name].label if c.name in inputs else c.name, c.reference, money(c.amount))
        for c in contract.charges.filter(withdrawn=False).order_by("-date", "pk")[:_ROWS]
    ]
    return Grid("Upstream costs passed through", ("For", "Cost", "Reference", "Amount>"), rows)


def transitions(contract: Contract) -> Grid:
    live = contract.transitions.filter(withdrawn=False).select_related("meter")
    rows = [
        (t.get_kind_display(), t.meter, t.start_date, t.end_date, t.demand)
        for t in live.order_by("-start_date")
    ]
    return Grid(
        "Transition periods", ("For", "Meter", "From", "Until", "Demand not charged>"), rows
    )


def interruptions(contract: Contract) -> Grid:
    show, rows = contract.account.utility.calendar.show, []
    for each in contract.interruptions.select_related("notice").order_by("-starts_at")[:_ROWS]:
        until = unbroken(show(each.ends_at)) if each.ends_at else "Further notice"
        rows.append(
            (
                link(each.notice, show(each.issued_at)),
                unbroken(show(each.starts_at)),
                badge("Called off") if each.ends_at == each.starts_at else until,
                "Firm demand" if each.limit is None else each.limit,
                each.cause,
                each.told,
            )
        )
    return Grid("Interruptions", ("Notice", "From", "Until", "Held to", "Cause", "Told"), rows)


def riders(contract: Contract, agreement: Agreement, today: date) -> Grid:
    utility, applied = contract.account.utility, agreement.rights_on(today).riders
    day, inputs = Period(today, today + _DAY), utility.book.inputs
    published = price_lists([utility])[utility.pk].values(
        supplier="", billed_on=today, period=day, window=day
    )
    rates = {**published, **own_inputs(contract, today)}
    rows = [
        (
            inputs[each.flag].label,
            f"{rates[each.price]} {inputs[each.price].unit}"
            if each.price in rates
            else badge("None published: bills are held", "bad"),
            anchor(list_url(Price, series=each.price), each.price),
        )
        for each in agreement.terms.riders
        if each.flag in applied
    ]
    return Grid("Riders today", ("Rider", "Rate", "Series under Prices"), rows)


def _by_month(figures: Mapping[date, Decimal]) -> list[tuple[str, list[date]]]:
    """The latest first."""
    months = groupby(figures, lambda day: f"{day:%B %Y}")
    return [(month, list(days)) for month, days in months][::-1][:_ROWS]
