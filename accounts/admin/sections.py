"""This app's parts of an account's page."""

from collections.abc import Iterator

from django.utils.html import format_html_join

from accounts.models import Account
from accounts.operations.schedules import describe_span
from accounts.queries import meters_in_place
from common.staff.sections import Details, Grid, Section, badge, link


def state_badge(account: Account) -> str:
    return badge(f"Stopped {account.end_date}") if account.end_date else ""


def customer(account: Account) -> Section:
    person = account.customer
    others = person.accounts.exclude(pk=account.pk).order_by("number")[:20]
    return Details(
        "Customer",
        {
            "Name": person.name,
            "Service address": account.premises.address,
            "Mailing address": person.mailing_address,
            "E-mail": person.email,
            "Phone": person.phone,
            "Bills": "By e-mail" if account.paperless else "On paper",
            "Other accounts": format_html_join(", ", "{}", ((link(a, a.number),) for a in others)),
        },
    )


def service(account: Account, more: dict[str, object]) -> Section:
    book, route = account.utility.book, account.premises.route
    spans = account.spans.filter(end_date=None).order_by("service")
    meters = ((link(each.meter),) for each in meters_in_place(account))
    return Details(
        "Service",
        {
            "Utility": account.utility.name,
            "Schedule": "\n".join(
                book.nearest_schedule(s.schedule, s.start_date).title for s in spans
            ),
            "Class": account.get_customer_class_display(),
            "Since": account.start_date,
            "State": state_badge(account),
            "Meter": format_html_join(", ", "{}", meters),
            "Unmetered, a month": account.unmetered_usage,
            "Cycle": account.cycle.code if account.cycle else "None: billed when read",
            "Route": route.code if route else "",
            **more,
        },
    )


def history(account: Account) -> Iterator[Section]:
    yield Grid(
        "Schedules and inputs",
        ("From", "Until", "Terms"),
        [
            (s.start_date, s.end_date, describe_span(s))
            for s in account.spans.order_by("-start_date")
        ],
    )
    yield Grid(
        "Changes",
        ("When", "Who", "What", "Why"),
        [
            (e.recorded_at, e.actor, e.summary, e.reason)
            for e in account.events.order_by("-pk")[:100]
        ],
    )
