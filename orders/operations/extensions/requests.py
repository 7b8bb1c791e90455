"""From the request to the estimate and the feasibility study."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from accounts.models import Alert
from accounts.operations.alerts import close_alerts, raise_alert
from common.money import format_money, to_money
from common.numbers import ZERO, grouped
from common.refusals import Refusal, require_reason
from orders.models import FeasibilityStudy, MainExtension, Participant
from orders.operations.extensions.records import (
    check_date,
    discard_draft,
    lock_extension,
    lock_participant,
    note,
)
from orders.queries.extensions import first_day_of_service
from orders.rules.extensions import UNSIGNED, Pricing, Role, Stage, check_annual_rate
from tariffs.book.extensions import main_terms_on
from tariffs.models import Utility


@transaction.atomic
def request_extension(
    utility: Utility,
    place: str,
    applicant: Participant,
    *,
    actor: str,
    today: date,
    received: date | None = None,
) -> MainExtension:
    received = received or today
    check_date(received, "The request's date", today=today)
    if not place.strip():
        raise Refusal("Say where the main is to run.")
    terms = main_terms_on(utility.book.main_extensions, received)
    extension = MainExtension(
        utility=utility,
        place=place.strip(),
        stage=Stage.REQUESTED.value,
        requested_date=received,
        terms_date=received,
        estimate_due_date=received + timedelta(days=terms.estimate_days),
    )
    note(extension, f"Requested on {received}.", actor=actor, today=today)
    add_applicant(extension, applicant, actor=actor, today=today)
    return extension


@transaction.atomic
def add_applicant(
    extension: MainExtension, applicant: Participant, *, actor: str, today: date
) -> Participant:
    extension = lock_extension(extension, UNSIGNED)
    if applicant.customers < 1:
        raise Refusal("An applicant stands for at least one customer.")
    applicant.role = Role.APPLICANT.value
    if applicant.premises:
        applicant.connected_date = first_day_of_service(applicant.premises)
    enrol(extension, applicant)
    discard_draft(extension)
    note(extension, f"{applicant}, applied.", actor=actor, today=today)
    return applicant


def enrol(extension: MainExtension, participant: Participant) -> None:
    """Saves somebody new on a locked extension. An address is on it only once."""
    premises = participant.premises
    participant.address = premises.address if premises else participant.address.strip()
    if not (participant.name.strip() and participant.address):
        raise Refusal("Give a name and a service address.")
    others = extension.participants.exclude(role=Role.STRUCK_OUT)
    twins = others.filter(premises=premises) if premises else others.none()
    unknown = others.filter(premises=None) if premises else others.all()
    if twin := twins.first() or unknown.filter(address__iexact=participant.address).first():
        raise Refusal(f"{twin}, is on this main already.")
    participant.extension = extension
    participant.save()


@transaction.atomic
def record_refusal(applicant: Participant, *, reason: str, actor: str, today: date) -> None:
    """The others share the cost without this one, who may owe a share on asking for a line."""
    require_reason(reason)
    applicant = lock_participant(applicant, UNSIGNED)
    extension = applicant.extension
    if applicant.role != Role.APPLICANT:
        raise Refusal(f"{applicant.name} is not an applicant.")
    if extension.applicants.count() == 1:
        raise Refusal("No applicant would be left. Withdraw the extension instead.")
    applicant.role = Role.REFUSER.value
    applicant.save()
    discard_draft(extension)
    note(extension, f"{applicant}, refused to join: {reason}", actor=actor, today=today)


@transaction.atomic
def give_estimate(
    extension: MainExtension, feet: Decimal, cost: Decimal, *, actor: str, today: date
) -> MainExtension:
    extension = lock_extension(extension, UNSIGNED)
    pricing = Pricing(feet, to_money(cost, "The cost"), extension.terms.free_feet)
    late = " It was late." if extension.is_estimate_late(today) else ""
    discard_draft(extension)
    extension.feet, extension.cost = pricing.feet, pricing.cost
    extension.stage = Stage.ESTIMATED.value
    extension.estimate_date = extension.estimate_date or today
    summary = f"Estimated {grouped(feet)} feet at {format_money(cost)}.{late}"
    note(extension, summary, actor=actor, today=today)
    close_late_estimate(extension, f"Estimated by {actor}.", today)
    return extension


@transaction.atomic
def record_study(
    extension: MainExtension, study: FeasibilityStudy, *, actor: str, today: date
) -> FeasibilityStudy:
    """Once the agreement is signed, only a study that bears out its rate can be filed."""
    extension = lock_extension(extension)
    rate = sum(study.parts.values(), ZERO)
    for each in (*study.parts.values(), rate):
        check_annual_rate(each)
    if extension.stage not in UNSIGNED and rate != extension.annual_rate:
        raise Refusal("The agreement is signed, and this study would change its rate.")
    discard_draft(extension)
    study.extension, study.date, study.prepared_by = extension, today, actor
    study.save()
    extension.annual_rate = rate
    summary = f"Filed a feasibility study, at {grouped(rate * 100)}% a year."
    note(extension, summary, actor=actor, today=today)
    return study


def flag_late_estimates(utility: Utility, today: date, actor: str) -> int:
    """A daily step."""
    late = utility.main_extensions.filter(stage=Stage.REQUESTED, estimate_due_date__lt=today)
    return sum(
        raise_alert(
            utility,
            "Late estimate",
            f"{each}, was due its estimate on {each.estimate_due_date}.",
            key=_alert_key(each),
            now=utility.calendar.at(today),
            about=each,
        )
        for each in late
    )


def close_late_estimate(extension: MainExtension, resolution: str, today: date) -> None:
    alerts = Alert.objects.filter(key=_alert_key(extension))
    close_alerts(alerts, resolution=resolution, now=extension.utility.calendar.at(today))


def _alert_key(extension: MainExtension) -> str:
    return f"late-estimate:{extension.pk}"
