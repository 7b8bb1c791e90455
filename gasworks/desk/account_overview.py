"""What a clerk needs at a glance, with the customer on the phone."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from accounts.admin.alerts import open_alerts
from accounts.admin.sections import schedule_and_meter
from accounts.models import Account
from billing.admin.approvals import approvals_grid
from billing.admin.sections import open_exceptions
from billing.admin.usage import billed_usage_chart
from billing.queries.arrangements import arrangement_of, sums_set_aside
from billing.queries.balances import balance_from
from billing.queries.current_balance import CurrentBalance, current_balance
from billing.queries.offers import open_budget
from billing.rules.ageing import Age
from common.money import format_money
from common.staff.sections import Details, Section, Tone, badge, link, money
from gasworks.desk.timeline import timeline
from orders.admin.sections import gas_badge
from orders.admin.standing import card_of
from orders.queries.applications import waiting_applications
from orders.queries.guard import protections_of
from orders.queries.orders import orders_to_come
from orders.queries.standing import AccountStanding, account_standing
from orders.rules.orders import Ground


class _Sum(NamedTuple):
    label: str
    amount: str
    is_late: bool = False
    is_nothing: bool = False


class _Shield(NamedTuple):
    name: str
    state: str
    tone: Tone = "active"


def overview(request: HttpRequest, account: Account) -> dict[str, Any]:
    """Of an account that was fetched `with_balances`."""
    today = account.utility.today()
    balance = current_balance(account, balance_from(account), today)
    standing = account_standing(account, timezone.now(), for_staff=True)
    return {
        "sections": list(_warnings(request, account, standing)),
        "balance": money(balance.total),
        "unbilled": money(balance.unbilled or None),
        "sums": list(_sums(balance)),
        "service": _service(request, account, standing, balance),
        "protections": list(_protections(account, today)),
        "customer": _customer(account),
        "usage": billed_usage_chart(account),
        "timeline": timeline(request, account),
    }


def _warnings(
    request: HttpRequest, account: Account, standing: AccountStanding
) -> Iterator[Section]:
    yield card_of(request, account, standing)
    if request.user.has_perm("accounts.view_alert"):
        yield from open_alerts(account)
    yield from open_exceptions(request, account)
    if request.user.has_perm("billing.view_approval"):
        waiting = approvals_grid(account, only_waiting=True)
        if waiting.rows:
            yield waiting


def _sums(balance: CurrentBalance) -> Iterator[_Sum]:
    """They add up to the balance."""
    for age, amount in balance.debts.items():
        yield _Sum(age, money(amount), is_late=age is not Age.CURRENT, is_nothing=not amount)
    if balance.credit:
        yield _Sum("Credit", money(balance.credit))
    if balance.deferred:
        yield _Sum("For later bills", money(balance.deferred))


def _service(
    request: HttpRequest, account: Account, standing: AccountStanding, balance: CurrentBalance
) -> Section:
    may = request.user.has_perm
    orders = orders_to_come(account) if may("orders.view_order") else ()
    applications = waiting_applications(account) if may("orders.view_application") else ()
    budget = open_budget(account)
    return Details(
        "Service",
        {
            "Gas": gas_badge(account.premises),
            **schedule_and_meter(request, account),
            "Next due": balance.next_due_date or "Nothing",
            "Budget": budget and format_html("{} a month", money(budget.amount)),
            "Shut-off": _shut_off(standing),
            "Under way": format_html_join(
                "\n", "{}", ((link(e),) for e in (*orders, *applications))
            ),
        },
    )


def _customer(account: Account) -> Section:
    return Details(
        "Customer",
        {
            "Here since": account.start_date,
            "Bills": "By e-mail" if account.paperless else "On paper",
            "Mailing address": account.customer.mailing_address,
        },
    )


def _shut_off(standing: AccountStanding) -> str:
    if not (pending := [each for each in standing.threats if each.case or each.order]):
        return "None pending"
    first = min(filter(None, (each.earliest_day for each in pending)), default=None)
    return badge(f"On or after {first}", "bad") if first else badge("Pending, on hold", "warning")


def _protections(account: Account, today: date) -> Iterator[_Shield]:
    """From the guard's own facts, which say nothing of an illness or an income."""
    for name, first_day, last_day in protections_of(account, Ground.NONPAYMENT):
        until = f"through {last_day}" if last_day else "until lifted"
        if first_day > today:
            yield _Shield(name, f"From {first_day} {until}", "plain")
        elif today <= (last_day or date.max):
            yield _Shield(name, until.capitalize())
    if plan := arrangement_of(account, today):
        if plan.behind:
            yield _Shield(plan.name, f"{format_money(plan.behind)} behind", "bad")
        else:
            yield _Shield(plan.name, "Kept", "good")
    for name, amount in sums_set_aside(account, today):
        yield _Shield(name, f"{format_money(amount)} set aside")
