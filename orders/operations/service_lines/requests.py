"""Asking for work. A request costs nothing, and waits for staff to estimate it."""

from dataclasses import asdict, dataclass
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account, Premises
from accounts.operations.records import lock_account
from accounts.rules.premises import Gas
from common.refusals import Refusal
from orders.models import Application, WorkAgreement
from orders.operations.records import lock_premises
from orders.operations.service_lines.records import note
from orders.queries.service_lines import terms_of
from orders.rules.service_lines import SPECIAL, UNDER_WAY, Stage, WorkKind
from tariffs.models import Utility


class UnderWay(Refusal):
    """Somebody, perhaps another person, has asked for the same work at the same premises."""


@dataclass(frozen=True)
class Applicant:
    name: str
    mailing_address: str = ""
    email: str = ""
    phone: str = ""


@transaction.atomic
def request_for_account(
    account: Account,
    kind: WorkKind,
    *,
    description: str = "",
    address: str = "",
    actor: str,
    today: date,
) -> WorkAgreement:
    """`address` is where special service is wanted, if not at the account's premises."""
    account = lock_account(account)
    takes_gas, customer = account.spans.exists(), account.customer
    if kind not in SPECIAL and (account.end_date or not takes_gas):
        raise Refusal(f"Account {account.number} is not taking gas, so it has no line to work on.")
    if kind not in SPECIAL and address.strip():
        raise Refusal("A line or a valve is at the account's own premises. Leave the place blank.")
    agreement = WorkAgreement(
        utility=account.utility,
        kind=kind.value,
        description=description,
        address=address.strip() or account.premises.address,
        premises=None if kind in SPECIAL else account.premises,
        customer=customer,
        gas_account=account if takes_gas else None,
        invoice_account=None if takes_gas else account,
        **asdict(Applicant(customer.name, account.mailing_address, customer.email, customer.phone)),
    )
    return _receive(agreement, actor=actor, today=today)


@transaction.atomic
def request_for_newcomer(
    utility: Utility,
    kind: WorkKind,
    applicant: Applicant,
    address: str,
    *,
    description: str = "",
    actor: str,
    today: date,
) -> WorkAgreement:
    """For one who has no account: a line to new premises, or special service."""
    if kind is WorkKind.VALVE:
        raise Refusal("A valve is asked for on a gas account.")
    if not (applicant.name.strip() and (address := address.strip())):
        raise Refusal("Give the applicant's name, and say where the work is.")
    if kind in SPECIAL and not applicant.mailing_address.strip():
        raise Refusal("Give a mailing address for the invoice.")
    agreement = WorkAgreement(
        utility=utility,
        kind=kind.value,
        description=description,
        address=address,
        premises=None if kind in SPECIAL else _new_premises(utility, address),
        **asdict(applicant),
    )
    return _receive(agreement, actor=actor, today=today)


def request_for_application(application: Application, *, actor: str, today: date) -> WorkAgreement:
    agreement = WorkAgreement(
        utility=application.utility,
        kind=WorkKind.LINE.value,
        address=application.address,
        premises=application.premises,
        application=application,
        customer=application.customer,
        name=application.name,
        mailing_address=application.mailing_address,
        email=application.email,
        phone=application.phone,
    )
    return _receive(agreement, actor=actor, today=today)


def _new_premises(utility: Utility, address: str) -> Premises:
    """The same ones again, if a line has been asked for there before."""
    earlier = utility.work_agreements.filter(address__iexact=address, premises__accounts=None)
    known = Premises.objects.filter(pk__in=earlier.values("premises")).last()
    return known or Premises.objects.create(address=address, gas=Gas.OFF.value)


def _receive(agreement: WorkAgreement, *, actor: str, today: date) -> WorkAgreement:
    agreement.stage, agreement.requested_date = Stage.REQUESTED.value, today
    terms_of(agreement)
    if premises := agreement.premises:
        lock_premises(premises)
        under_way = premises.work_agreements.filter(kind=agreement.kind, stage__in=UNDER_WAY)
        if twin := under_way.first():
            words = _("%(work)s is under way at %(address)s already.")
            raise UnderWay(words % {"work": twin, "address": premises})
    note(agreement, "Requested.", actor=actor, today=today)
    return agreement
