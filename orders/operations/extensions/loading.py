"""Agreements that an earlier system made, and that are still in force."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.queries import latest_account
from billing.queries.balances import billed_until
from common.money import format_money
from common.outcomes import Stored
from common.refusals import Refusal, refuse_if_any
from orders.models import MainExtension, Participant
from orders.operations.extensions import deposits, monthly
from orders.operations.extensions.records import lock_extension, note
from orders.operations.extensions.requests import enrol
from orders.queries.extensions import first_day_of_service
from orders.rules.extensions import Pricing, Role, Stage, check_annual_rate, last_day_within
from tariffs.book.extensions import main_terms_on
from tariffs.models import Utility


class OldShare(NamedTuple):
    """One applicant's part in an agreement."""

    utility: Utility
    reference: str
    place: str
    agreed: date
    completed: date
    feet: Decimal
    cost: Decimal
    taps: int
    name: str
    address: str
    mailing_address: str
    customers: int
    share: Decimal
    refunded: Decimal
    account: Account | None
    annual_rate: Decimal | None
    """Given only for one who pays monthly."""


@transaction.atomic
def bring_share_forward(old: OldShare, *, actor: str, today: date) -> Stored:
    _check(old, today)
    extension = _extension_for(old)
    premises = old.account.premises if old.account else None
    pays_monthly = old.annual_rate is not None
    known = extension.applicants.filter(
        address__iexact=premises.address if premises else old.address
    )
    if twin := (known.filter(premises=premises) if premises else known).first():
        stated = (old.name, old.share, old.customers, pays_monthly)
        if (twin.name, twin.share, twin.customers, twin.pays_monthly) != stated:
            raise Refusal(
                f"Agreement {old.reference} already has {twin}, for {format_money(twin.share)}."
            )
        return Stored.ALREADY_THERE
    if old.share + sum(each.share for each in extension.applicants) > old.cost:
        raise Refusal(f"The deposits under agreement {old.reference} come to more than its cost.")
    applicant = Participant(
        role=Role.APPLICANT.value,
        name=old.name,
        address=old.address,
        mailing_address=old.mailing_address,
        premises=premises,
        customers=old.customers,
        pays_monthly=pays_monthly,
        share=old.share,
        standing=old.share - old.refunded,
        signed_date=old.agreed,
        connected_date=first_day_of_service(premises) if premises else None,
    )
    enrol(extension, applicant)
    if premises and pays_monthly:
        extension.annual_rate = old.annual_rate
        # Months before the first bill to come were the earlier system's to bill.
        payer = latest_account(premises)
        assert payer
        monthly.start_payments(applicant, first=old.completed, not_before=billed_until(payer))
    elif old.share:
        deposits.bring_forward(applicant, actor=actor, today=today)
    note(extension, f"Loaded the share of {applicant}.", actor=actor, today=today)
    return Stored.ADDED


def _check(old: OldShare, today: date) -> None:
    terms = main_terms_on(old.utility.book.main_extensions, old.agreed)
    Pricing(old.feet, old.cost, terms.free_feet)
    faults = {
        "deposit cannot be negative.": old.share < 0,
        "refunded must be from zero to the deposit.": not 0 <= old.refunded <= abs(old.share),
        "customers must be 1 or more.": old.customers < 1,
        "taps cannot be negative.": old.taps < 0,
        "The main cannot be completed before it was agreed.": old.completed < old.agreed,
        "The agreement and its completion cannot be in the future.": old.completed > today,
    }
    if old.account:
        is_elsewhere = old.account.utility_id != old.utility.pk or not old.account.spans.exists()
        faults[f"Account {old.account.number} takes no gas from {old.utility}."] = is_elsewhere
    if old.annual_rate is not None:
        check_annual_rate(old.annual_rate)
        faults["A monthly payment needs the account that is billed for it."] = not old.account
        faults["The tariff offers no monthly payment."] = not terms.monthly_months
    refuse_if_any([fault for fault, is_found in faults.items() if is_found])


def _extension_for(old: OldShare) -> MainExtension:
    terms = main_terms_on(old.utility.book.main_extensions, old.agreed)
    facts = {
        "agreed_date": old.agreed,
        "completed_date": old.completed,
        "feet": old.feet,
        "cost": old.cost,
        "earlier_taps": old.taps,
    }
    extension, _ = old.utility.main_extensions.get_or_create(
        reference=old.reference,
        defaults={
            **facts,
            "place": old.place,
            "stage": Stage.COMPLETED.value,
            "requested_date": old.agreed,
            "terms_date": old.agreed,
            "refund_until": last_day_within(terms.refund_years, old.agreed),
        },
    )
    extension = lock_extension(extension)
    if None not in (old.annual_rate, extension.annual_rate):
        facts["annual_rate"] = old.annual_rate
    if differing := [name for name, value in facts.items() if getattr(extension, name) != value]:
        names = ", ".join(name.replace("_", " ") for name in differing)
        raise Refusal(f"Agreement {old.reference} was loaded with other details: {names}.")
    return extension
