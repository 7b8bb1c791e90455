"""This app's parts of an account's page."""

from django.http import HttpRequest
from django.utils.html import format_html_join

from accounts.models import Account, Event
from accounts.operations.schedules import describe_span
from accounts.queries import meters_in_place
from common.staff.sections import Details, Grid, Section, badge, link, link_if_allowed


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


def schedule_and_meter(request: HttpRequest, account: Account) -> dict[str, object]:
    book, spans = account.utility.book, account.spans.filter(end_date=None).order_by("service")
    meters = ((link_if_allowed(request, each.meter),) for each in meters_in_place(account))
    return {
        "Schedule": "\n".join(book.nearest_schedule(s.schedule, s.start_date).title for s in spans),
        "Meter": format_html_join(", ", "{}", meters),
        "Unmetered, a month": account.unmetered_usage,
    }


def service(request: HttpRequest, account: Account, more: dict[str, object]) -> Section:
    route = account.premises.route
    return Details(
        "Service",
        {
            "Utility": account.utility.name,
            **schedule_and_meter(request, account),
            "Class": account.get_customer_class_display(),
            "Since": account.start_date,
            "State": state_badge(account),
            "Cycle": account.cycle.code if account.cycle else "None: billed when read",
            "Route": route.code if route else "",
            **more,
        },
    )


def schedules_grid(account: Account) -> Section:
    spans = account.spans.order_by("-start_date")
    return Grid(
        "Schedules and inputs",
        ("From", "Until", "Terms"),
        [(each.start_date, each.end_date, describe_span(each)) for each in spans],
    )


def change(event: Event) -> Section:
    when = event.account.utility.calendar.show(event.recorded_at)
    return Details(
        "Change", {"What": event.summary, "Who": event.actor, "When": when, "Why": event.reason}
    )
