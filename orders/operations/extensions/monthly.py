"""The monthly payment, which billing carries as a charge on the premises."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.operations.premises_charges import drop_charges, lower_charges, schedule_charges
from billing.rules.chart import GL
from common.money import NO_MONEY
from common.periods import add_months
from common.refusals import Refusal, require_reason
from orders.models import MainExtension, MonthlyCredit, Participant
from orders.operations.extensions.records import lock_extension, note
from orders.rules.extensions import Stage


def start_payments(
    applicant: Participant, *, first: date | None = None, not_before: date = date.min
) -> None:
    """Once the main is built and the premises have gas, whichever comes later."""
    extension, premises, amount = applicant.extension, applicant.premises, applicant.monthly_payment
    if not (amount and premises and applicant.connected_date and extension.completed_date):
        return
    first = first or max(applicant.connected_date, extension.completed_date)
    terms, end = extension.terms, extension.in_rates_date or date.max
    months = (add_months(first, month) for month in range(terms.monthly_months))
    schedule_charges(
        premises,
        applicant.series,
        [day for day in months if not_before <= day < end],
        amount,
        text=f"Main extension payment ({terms.source})",
        gl=GL.EXTENSION_REVENUE,
    )


def credit(
    applicant: Participant, saving: Decimal, *, tap: Participant, actor: str, today: date
) -> None:
    """A tap takes that much off the cost on which the payment is worked out."""
    assert tap.connected_date
    tap.credits_earned.create(participant=applicant, amount=saving)
    applicant.standing -= saving
    applicant.save()
    amount = applicant.monthly_payment
    lower_charges(applicant.series, amount, since=tap.connected_date, today=today, actor=actor)


def take_back(earned: MonthlyCredit, *, today: date) -> None:
    """The mistake was the company's, so months that have begun keep the credit."""
    applicant = earned.participant
    applicant.standing += earned.amount
    applicant.save()
    drop_charges(applicant.series, after=today)
    # The months of a loaded agreement began in the earlier system.
    extension = applicant.extension
    first = extension.completed_date if extension.reference else None
    start_payments(applicant, first=first, not_before=today + date.resolution)


@transaction.atomic
def enter_rates(
    extension: MainExtension, day: date, *, reason: str, actor: str, today: date
) -> None:
    """From that day the cost is recovered in rates, so no further month is owed."""
    require_reason(reason)
    extension = lock_extension(extension, (Stage.COMPLETED,))
    assert extension.completed_date
    if extension.in_rates_date:
        raise Refusal(f"Its cost entered rates on {extension.in_rates_date}.")
    if day < extension.completed_date:
        raise Refusal(f"The main was only completed on {extension.completed_date}.")
    extension.in_rates_date = day
    for each in extension.applicants.filter(pays_monthly=True):
        lower_charges(each.series, NO_MONEY, since=day, today=today, actor=actor)
    note(extension, f"Its cost is in rates from {day}: {reason}", actor=actor, today=today)
