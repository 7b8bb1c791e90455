"""This app's parts of an account's page."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.utils.html import format_html

from accounts.models import Account
from accounts.queries import reads_of
from billing.admin.bills import bills_grid
from billing.admin.ledger import postings_grid
from billing.admin.reads import reads_grid
from billing.models import Bill, Posting
from billing.queries.arrangements import arrangement_of
from billing.queries.balances import balance_of, billed_until, past_due
from billing.queries.offers import open_budget
from common.staff.sections import Details, Notice, Section, badge, link_if_allowed, list_url, money

_ROWS = 13


def open_exceptions(request: HttpRequest, account: Account) -> Iterator[Section]:
    for item in account.exceptions.filter(closed_date=None):
        problem = link_if_allowed(request, item, item.get_problem_display())
        text = format_html("{}: {}", problem, item.reason)
        yield Notice(text, "bad" if item.holds_the_bill else "warning")


def balance(account: Account) -> Section:
    owed = balance_of(account)
    today = account.utility.today()
    arrangement = arrangement_of(account, today)
    overdue = arrangement.behind if arrangement else past_due(account, today)
    plan = open_budget(account)
    return Details(
        f"Balance, in {account.utility.currency}",
        {
            "Owed in all": format_html("<strong>{}</strong>", money(owed.total)),
            "Past due": badge(money(overdue), "bad") if overdue else "",
            "Left for later bills": money(owed.deferred or None),
            "Instalments to come": account.instalments.filter(posting=None).count() or None,
            "Budget amount": plan and money(plan.amount),
            "Bills until true-up": plan and plan.bills_left,
            "Billed until": billed_until(account),
        },
    )


def latest_bills(account: Account) -> Section:
    bills = account.bills.order_by("-start_date", "-pk")[:_ROWS]
    return bills_grid(bills, list_url(Bill, account__id__exact=account.pk))


def latest_postings(account: Account) -> Section:
    postings = account.postings.order_by("-date", "-pk")[:_ROWS]
    return postings_grid(postings, list_url(Posting, account__id__exact=account.pk))


def latest_reads(account: Account) -> Section:
    return reads_grid(reads_of(account)[:_ROWS])
