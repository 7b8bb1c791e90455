"""Applying for service. Accepting an application raises the orders that start it."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account, Alert, Customer, Cycle, Premises
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.schedules import Terms, build_span
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from common.db.validation import refusing_invalid_fields
from common.refusals import Refusal, require_reason
from orders.models import Application
from orders.operations.dispatch import cancel_order, mark_withdrawn
from orders.operations.records import lock_premises
from orders.operations.starts import order_start
from orders.queries.applications import find_customer, is_successor_in_time, reasons_to_refuse
from orders.queries.requests import LONGEST_BEFORE_A_START, accounts_at, first_day_to_start
from orders.queries.service_lines import premises_awaiting_gas
from orders.rules.orders import OPEN, STARTS_SERVICE

UNDECIDED = (Application.Status.RECEIVED, Application.Status.REFUSED)


@dataclass(frozen=True, kw_only=True)
class Placement:
    """What staff settle about an application before they decide it."""

    premises: Premises | None
    customer: Customer | None
    customer_class: str
    schedule: str
    inputs: dict[str, str]
    cycle: Cycle | None
    county: str
    needs_line: bool
    is_owner: bool


@transaction.atomic
def apply_for_service(
    application: Application, *, actor: str, now: datetime, short_notice: bool = False
) -> Application:
    """Receives an unsaved application and decides it. A refused one is kept, with its reasons."""
    _receive_application(application, now=now, short_notice=short_notice)
    return decide_application(application, actor=actor, now=now)


@transaction.atomic
def _receive_application(
    application: Application, *, now: datetime, short_notice: bool = False
) -> Application:
    """Keeps it for staff to decide. `short_notice` is the company's choice to come sooner."""
    application.received_at = now
    if customer := application.customer:
        application.name = customer.name
        application.phone = application.phone or customer.phone
    if premises := application.premises:
        application.address = premises.address
    with refusing_invalid_fields():
        application.full_clean()
    utility = application.utility
    earliest = first_day_to_start(utility, now, needs_line=application.needs_line)
    if short_notice or is_successor_in_time(application):
        earliest = utility.calendar.day_of(now)
    if not earliest <= application.wanted_date <= earliest + LONGEST_BEFORE_A_START:
        words = _("Service can start on %(day)s at the earliest, and within two years.")
        raise Refusal(words % {"day": earliest})
    application.save()
    return application


@transaction.atomic
def receive_for_review(application: Application, *, now: datetime) -> Application:
    """For one that the applicant filled in alone. It changes nothing until staff decide it.

    The premises are looked for last, so that no refusal can depend on whether they are known.
    """
    _receive_application(application, now=now)
    known = {each.premises_id for each in accounts_at(application.utility, application.address)}
    if len(known) == 1:
        application.premises_id = known.pop()
        application.save(update_fields=["premises"])
    text = (
        f"{application}, asks for service at {application.address} from "
        f"{application.wanted_date}. Check who they are and which premises they mean, then decide."
    )
    topic, key = "An application came from the web", _review_key(application)
    raise_alert(application.utility, topic, text, key=key, now=now, about=application)
    return application


@transaction.atomic
def place_application(application: Application, placement: Placement) -> Application:
    application = lock_application(application)
    if application.status not in UNDECIDED:
        raise Refusal(f"{application} is {application.status}.")
    if placement.inputs and not placement.schedule:
        raise Refusal("Choose the schedule that these inputs go with.")
    for name, value in vars(placement).items():
        setattr(application, name, value)
    _check_terms(application, latest_account(placement.premises) if placement.premises else None)
    application.save()
    return application


@transaction.atomic
def decide_application(
    application: Application, *, actor: str, now: datetime, arrangement: str = ""
) -> Application:
    """Accepts it, or refuses it for now. `arrangement` is what was agreed about an old debt."""
    application = lock_application(application)
    if application.status not in UNDECIDED:
        raise Refusal(f"{application} is {application.status}.")
    if application.premises is None:
        _check_is_new(application)
        application.premises = premises_awaiting_gas(application)
        lock_premises(application.premises)
    last = latest_account(application.premises) if application.premises else None
    _check_terms(application, last)
    if arrangement.strip():
        application.arrangement = f"{actor}: {arrangement}"
    application.customer = application.customer or find_customer(application)
    today = application.utility.calendar.day_of(now)
    application.reasons = reasons_to_refuse(application, today)
    if application.reasons:
        application.status = Application.Status.REFUSED
        application.save()
        return application
    application.premises = application.premises or Premises.objects.create(
        address=application.address, county=application.county, gas=Gas.OFF.value
    )
    application.status = Application.Status.ACCEPTED
    application.save()
    order_start(application, last, actor=actor, now=now)
    _close_review(application, f"Accepted by {actor}.", now)
    return application


@transaction.atomic
def withdraw_application(
    application: Application, *, reason: str, actor: str, now: datetime
) -> None:
    require_reason(reason)
    application = lock_application(application)
    if application.status == Application.Status.STARTED:
        raise Refusal("Service has started. Stop it on the account's page.")
    if application.status == Application.Status.WITHDRAWN:
        raise Refusal(f"{application} is withdrawn already.")
    if start := application.orders.filter(kind__in=STARTS_SERVICE, status__in=OPEN).first():
        cancel_order(start, reason=reason, actor=actor, now=now)
    else:
        mark_withdrawn(application, reason=reason, actor=actor)
    _close_review(application, f"Withdrawn by {actor}.", now)


def lock_application(application: Application) -> Application:
    lock_premises(application.premises)
    return Application.objects.select_for_update(no_key=True).get(pk=application.pk)


def _review_key(application: Application) -> str:
    return f"application:{application.pk}"


def _close_review(application: Application, resolution: str, now: datetime) -> None:
    close_alerts(Alert.objects.filter(key=_review_key(application)), resolution=resolution, now=now)


def _check_is_new(application: Application) -> None:
    if known := accounts_at(application.utility, application.address).last():
        raise Refusal(
            f"That is the address of account {known.number}, so these are not new premises. "
            "Apply for that account's premises, or give an address that tells the two apart."
        )


def _check_terms(application: Application, last: Account | None) -> None:
    """Now, so that the crew is not the one to find them wrong."""
    utility = application.utility
    if last and last.utility_id != utility.pk:
        raise Refusal(f"These premises are served by {last.utility}.")
    if application.cycle and application.cycle.utility_id != utility.pk:
        raise Refusal(f"Cycle {application.cycle} belongs to another utility.")
    if application.schedule:
        wanted = [Terms(schedule=application.schedule, inputs=application.inputs)]
    elif last:
        wanted = [Terms.of(span) for span in last.spans.filter(end_date=None)]
    else:
        raise Refusal("Choose a schedule for these new premises.")
    account = Account(utility=utility, customer_class=application.customer_class)
    for terms in wanted:
        build_span(account, terms, application.wanted_date)
