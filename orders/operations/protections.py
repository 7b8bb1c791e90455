"""What keeps the gas on: medical certificates and holds. Each acts in its own transaction."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_accounts, record
from billing.operations.notices import send_notice
from billing.operations.payments import NewPayment, take_payment
from billing.queries.balances import live_bills
from common.db.locks import lock_bulk_work
from common.money import format_money
from common.outcomes import Stored
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents.collections import certificate_accepted
from orders.models import Case, Hold, MedicalCertificate
from orders.operations.cases import review_cases
from orders.operations.reconnections import restore_for_certificate
from orders.queries.certificates import (
    certificates_counted,
    first_day_of_next,
    unpaid_returned_payment,
)
from orders.queries.guard import is_home
from tariffs.book import version_on
from tariffs.models import Utility


@transaction.atomic
def accept_certificate(
    account: Account,
    *,
    patient: str,
    certifier: str,
    actor: str,
    now: datetime,
    received_at: datetime | None = None,
    despite_returned_check: bool = False,
) -> MedicalCertificate:
    """A renewal runs on from the one in force. It restores a recent shut-off for nonpayment."""
    account, received_at = lock_account(account), min(received_at or now, now)
    received = account.utility.calendar.day_of(received_at)
    terms = version_on(account.utility.book.medical_certificates, received)
    if terms is None:
        raise Refusal("The tariff book has no rule for medical certificates. Place a hold instead.")
    first_day = first_day_of_next(account, received)
    counted = certificates_counted(account, first_day, terms)
    reasons = []
    if not is_home(account) or account.end_date:
        reasons.append("A medical certificate is for a residential account that is in service.")
    if not (patient.strip() and certifier.strip()):
        reasons.append("Name the resident, and the person who certified it.")
    if len(counted) >= terms.most:
        again = add_months(counted[-terms.most].first_day, terms.months)
        reasons.append(
            f"The household has had {len(counted)} certificates in {terms.months} months. "
            f"Another can begin on {again}."
        )
    if not despite_returned_check and (returned := unpaid_returned_payment(account)):
        reasons.append(f"{returned}, has not been made good. Staff may accept it all the same.")
    refuse_if_any(reasons)
    certificate = account.certificates.create(
        received_at=received_at,
        first_day=first_day,
        last_day=first_day + timedelta(days=terms.days),
        patient=patient.strip(),
        certifier=certifier.strip(),
        entered_by=actor,
    )
    words = certificate_accepted(certificate, terms.most - len(counted) - 1)
    send_notice(account, "medical", *words, today=account.utility.calendar.day_of(now))
    record(account, f"Protected from disconnection through {certificate.last_day}.", actor=actor)
    review_cases(account, actor=actor, now=now)
    restore_for_certificate(account, certificate, actor=actor, now=now)
    return certificate


@transaction.atomic
def place_hold(
    target: Account | Utility,
    kind: Hold.Kind,
    *,
    reason: str,
    actor: str,
    now: datetime,
    first_day: date | None = None,
    last_day: date | None = None,
) -> Hold:
    """On one account, or on a whole utility. With no last day it lasts until it is lifted."""
    require_reason(reason)
    account = lock_account(target) if isinstance(target, Account) else None
    utility = target.utility if isinstance(target, Account) else target
    today = utility.calendar.day_of(now)
    first_day = first_day or today
    if last_day and last_day < max(first_day, today):
        raise Refusal("A hold cannot end before it begins, or in the past.")
    hold = utility.holds.create(
        account=account,
        kind=kind,
        first_day=first_day,
        last_day=last_day,
        reason=reason,
        placed_by=actor,
    )
    if account:
        record(account, f"{hold}.", actor=actor, reason=reason)
    for each in [account] if account else _lock_those_under_notice(utility):
        review_cases(each, actor=actor, now=now)
    return hold


@transaction.atomic
def lift_hold(hold: Hold, *, reason: str, actor: str, today: date) -> None:
    """It still covers today, so that nobody is shut off on the day that it is lifted."""
    require_reason(reason)
    account = hold.account and lock_account(hold.account)
    live = Hold.objects.filter(pk=hold.pk, lifted="").exclude(last_day__lt=today)
    if not live.update(last_day=today, lifted=f"By {actor} on {today}: {reason}"):
        raise Refusal("That hold has ended already.")
    if account:
        record(account, f"Lifted: {hold}.", actor=actor, reason=reason)


@transaction.atomic
def take_tenants_payment(
    account: Account, amount: Decimal, *, reference: str, method: str, actor: str, now: datetime
) -> Hold:
    """Tenants who pay the current bill keep the gas until the next one is past due."""
    account = lock_account(account)
    today, bill = account.utility.calendar.day_of(now), live_bills(account).last()
    if not account.has_tenants or bill is None:
        raise Refusal("This is for a landlord's account that has had a bill.")
    if amount < bill.total:
        raise Refusal(f"The current bill is {format_money(bill.total)}.")
    payment = NewPayment(account, today, amount, reference, method)
    if take_payment(payment, actor=actor) is Stored.ALREADY_THERE:
        raise Refusal(f"Payment {reference} is on record already.")
    return place_hold(
        account,
        Hold.Kind.TENANTS,
        last_day=add_months(max(bill.due_date, today), 1),
        reason=f"Payment {reference}, for bill {bill.pk}.",
        actor=actor,
        now=now,
    )


def _lock_those_under_notice(utility: Utility) -> list[Account]:
    lock_bulk_work(shared=True)
    under_notice = Case.objects.filter(status=Case.Status.OPEN).values("account")
    return lock_accounts(list(utility.accounts.filter(pk__in=under_notice)))
