"""Keeping a customer's leave to debit them."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.models import Authorization, BankAccount
from billing.queries.debits.standing import takes_debits, usable_bank_accounts
from billing.rules.debits.banks import BankKind, entry_class


class Consent(NamedTuple):
    actor: str
    now: datetime
    source: str
    """The customer's IP address, or where their signed form is kept."""
    is_online: bool
    email: str = ""


def reasons_not_to_debit(account: Account, bank: BankAccount, consent: Consent) -> list[str]:
    """The caller holds the lock."""
    reasons = []
    if not takes_debits(account.utility):
        reasons.append(_("We are not taking payments from bank accounts at present."))
    if not usable_bank_accounts(account).filter(pk=bank.pk).exists():
        reasons.append(_("That bank account can no longer be used. Please choose another."))
    if not consent.source.strip():
        reasons.append(_("An authorization must say where it came from."))
    return reasons


def authorize(
    account: Account,
    bank: BankAccount,
    consent: Consent,
    terms: str,
    particulars: Mapping[str, str],
    *,
    is_autopay: bool = False,
    cap: Decimal | None = None,
) -> Authorization:
    """Its words are the terms that were shown, and then what was chosen beside them."""
    chosen = {
        _("Name on the account"): bank.holder,
        _("Bank account"): str(bank),
        _("Routing number"): bank.routing_number,
        **particulars,
    }
    return Authorization.objects.create(
        account=account,
        bank_account=bank,
        is_autopay=is_autopay,
        cap=cap,
        entry_class=entry_class(BankKind(bank.kind), online=consent.is_online),
        words="\n".join([terms, "; ".join(f"{name}: {value}" for name, value in chosen.items())]),
        date=account.utility.calendar.day_of(consent.now),
        given_at=consent.now,
        actor=consent.actor,
        source=consent.source,
        email=consent.email,
    )
