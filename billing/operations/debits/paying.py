from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents import debits as words
from billing.documents import wording
from billing.models import BankAccount, Debit
from billing.operations.debits.authorizing import Consent, authorize, reasons_not_to_debit
from billing.operations.debits.counting import count_as_paid
from billing.operations.debits.telling import News, tell
from billing.queries.cards import open_attempts
from billing.queries.dues import due_from, reasons_against_paying
from billing.rules.debits.amounts import last_day_to_schedule
from billing.rules.debits.nacha import LARGEST_ENTRY
from common.money import format_money, to_money
from common.refusals import refuse_if_any


@transaction.atomic
def pay_by_debit(
    bank: BankAccount,
    amount: Decimal,
    consent: Consent,
    *,
    day: date | None = None,
    marker: str = "",
) -> Debit:
    """One for today counts as paid at once. `marker` is the `payment_marker` that was seen."""
    account = lock_account(bank.account)
    today = account.utility.calendar.day_of(consent.now)
    amount, day = to_money(amount, "The amount"), day or today
    reasons = [
        *reasons_not_to_debit(account, bank, consent),
        *reasons_against_paying(account, amount, marker=marker, today=today),
        *_faults(account, amount, day, today),
    ]
    if open_attempts().filter(account=account).exists():
        reasons.append(_("A card payment is under way. Wait for it to finish, or cancel it."))
    refuse_if_any(reasons)
    particulars = {_("Amount"): format_money(amount), _("Payment date"): wording.day(day)}
    debit = Debit.objects.create(
        account=account,
        authorization=authorize(
            account, bank, consent, words.terms_once(account.utility), particulars
        ),
        status=Debit.Status.SCHEDULED,
        announced=amount,
        amount=amount,
        date=day,
        draw_date=day,
    )
    record(account, f"{debit} was authorized for {day}: {bank}.", actor=consent.actor)
    if day == today:
        count_as_paid([debit], actor=consent.actor, today=today)
    tell([News(debit.authorization, words.payment_arranged(debit))], today=today)
    return debit


def _faults(account: Account, amount: Decimal, day: date, today: date) -> list[str]:
    faults = []
    if amount <= 0:
        faults.append(_("A payment must be more than zero."))
    elif amount > LARGEST_ENTRY:
        faults.append(_("A bank debit is at most %s.") % format_money(LARGEST_ENTRY))
    last = last_day_to_schedule(due_from(account, today).date, today)
    if not today <= day <= last:
        faults.append(_("Choose a day from today to %(last)s.") % {"last": wording.day(last)})
    return faults
