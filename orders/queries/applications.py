from datetime import date

from django.db.models import Q, QuerySet

from accounts.models import Customer
from accounts.queries import latest_account
from billing.queries.balances import debts_of
from common.money import format_money
from orders.models import Application, Succession
from orders.rules.orders import Kind


def namesakes(application: Application) -> QuerySet[Customer]:
    """Customers whom a clerk should rule out before treating the applicant as new."""
    name = " ".join(application.name.split())
    return Customer.objects.filter(name__iexact=name).order_by("pk")


def same_person(application: Application) -> list[Customer]:
    """The customer named; and any with the same name and the same e-mail, phone or address."""
    contacts = Q(pk=application.customer_id)
    if application.email:
        contacts |= Q(email__iexact=application.email)
    if application.premises_id:
        contacts |= Q(accounts__premises=application.premises_id)
    found = set(namesakes(application).filter(contacts))
    if phone := _digits(application.phone):
        found |= {each for each in namesakes(application) if _digits(each.phone) == phone}
    return sorted(found, key=lambda each: (each.pk != application.customer_id, each.pk))


def find_customer(application: Application) -> Customer | None:
    return next(iter(same_person(application)), None)


def reasons_to_refuse(application: Application, today: date) -> list[str]:
    reasons = []
    if not application.arrangement:
        reasons += [
            f"{customer} owes {format_money(debt)} on account {number}. It must be paid, or an "
            "arrangement made."
            for customer in same_person(application)
            for number, debt in debts_of(customer, application.utility, today).items()
        ]
    if (premises := application.premises) is None:
        return reasons
    last = latest_account(premises)
    if last and not last.end_date and last.customer_id == application.customer_id:
        reasons.append(f"The applicant has account {last.number} at these premises already.")
    rivals = premises.applications.filter(status=Application.Status.ACCEPTED)
    for rival in rivals.exclude(pk=application.pk):
        is_the_landlords = rival.orders.exclude(account=None).filter(kind=Kind.TRANSFER).exists()
        if not is_the_landlords or rival.wanted_date < application.wanted_date:
            reasons.append(f"{rival} is accepted for these premises, from {rival.wanted_date}.")
    return reasons


def is_successor_in_time(application: Application) -> bool:
    day = application.utility.calendar.day_of(application.received_at)
    return Succession.objects.filter(
        account__premises=application.premises_id, account__end_date=None, apply_by__gte=day
    ).exists()


def _digits(phone: str) -> str:
    """The last ten, which leaves out a country code."""
    return "".join(filter(str.isdigit, phone))[-10:]
