from datetime import date

from django.db.models import Q, QuerySet

from accounts.models import Account, Customer, Premises
from accounts.queries import latest_account
from billing.queries.arrangements import arrangement_of
from billing.queries.balances import debts_of
from common.money import format_money
from orders.models import Application, Order, Succession
from orders.queries.restoring import refusals_for_good
from orders.queries.stops import open_stop_request
from orders.rules.orders import OPEN, STARTS_SERVICE


def namesakes(application: Application) -> QuerySet[Customer]:
    """Customers whom a clerk should rule out before treating the applicant as new."""
    name = " ".join(application.name.split())
    return Customer.objects.filter(name__iexact=name).order_by("pk")


def _same_person(application: Application) -> list[Customer]:
    """The customer named; and any with the same name and the same e-mail, phone or address."""
    contacts = Q(pk__in=[])
    if application.mailing_address:
        contacts |= Q(mailing_address__iexact=application.mailing_address)
    if application.email:
        contacts |= Q(email__iexact=application.email)
    if application.premises_id:
        contacts |= Q(accounts__premises=application.premises_id)
    # An heir may share the name and the address of a customer who has died.
    living = namesakes(application).exclude(accounts__succession__isnull=False)
    found = {*living.filter(contacts), *filter(None, [application.customer])}
    if phone := _digits(application.phone):
        found |= {each for each in living if _digits(each.phone) == phone}
    return sorted(found, key=lambda each: (each.pk != application.customer_id, each.pk))


def find_customer(application: Application) -> Customer | None:
    return next(iter(_same_person(application)), None)


def reasons_to_refuse(application: Application, today: date) -> list[str]:
    people = _same_person(application)
    reasons = [why for each in people for why in refusals_for_good(each, application.utility_id)]
    if not application.arrangement:
        reasons += [
            f"{customer} owes {format_money(debt)} on account {number}. It must be paid, or an "
            "arrangement made."
            for customer in people
            for number, debt in debts_of(customer, application.utility, today).items()
            if not _is_arranged(number, today)
        ]
    if (premises := application.premises) is None:
        return reasons
    last = latest_account(premises)
    if last and last.customer_id == application.customer_id and _stays(last, application):
        reasons.append(f"The applicant has account {last.number} at these premises already.")
    if (arrival := next_arrival(premises)) and (rival := arrival.application):
        reasons.append(f"{rival} is accepted for these premises, from {rival.wanted_date}.")
    return reasons


def waiting_applications(account: Account) -> QuerySet[Application]:
    settled = (Application.Status.STARTED, Application.Status.WITHDRAWN)
    return account.premises.applications.exclude(status__in=settled).order_by("pk")


def _is_arranged(number: str, today: date) -> bool:
    arrangement = arrangement_of(Account.objects.get(number=number), today)
    return arrangement is not None and not arrangement.behind


def next_arrival(premises: Premises) -> Order | None:
    """The order that will start an applicant's service. A landlord's reversion is not one."""
    starts = premises.orders.filter(kind__in=STARTS_SERVICE, status__in=OPEN)
    return starts.filter(application__is_reversion=False).first()


def is_successor_in_time(application: Application) -> bool:
    day = application.utility.calendar.day_of(application.received_at)
    return Succession.objects.filter(
        account__premises=application.premises_id, account__end_date=None, apply_by__gte=day
    ).exists()


def _stays(account: Account, application: Application) -> bool:
    """One who is going away for a season may apply for their return before they leave."""
    order = open_stop_request(account)
    request = order.stop_request if order else None
    return not (account.end_date or (request and request.wanted_date < application.wanted_date))


def _digits(phone: str) -> str:
    """The last ten, which leaves out a country code."""
    return "".join(filter(str.isdigit, phone))[-10:]
