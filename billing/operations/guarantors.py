"""A guarantor stands in place of a deposit, and is released on the same terms."""

from datetime import date

from django.db import transaction
from django.db.models import Q

from accounts.models import Account, Contact
from accounts.operations.chunks import act_on_each
from accounts.operations.contacts import Person, name_contact, release_contact
from accounts.operations.records import lock_account, record
from billing.documents import deposits as letters
from billing.documents.wording import Wording
from billing.models import Guarantee
from billing.operations.deposit_returns import return_deposits
from billing.operations.notices import Recipient, send_notice
from billing.queries.arrangements import income_plans_on, is_on_income_plan
from billing.queries.balances import balance_of, has_had_last_bill, written_off
from billing.queries.deposits import conduct_of, deposit_terms
from billing.rules.deposits import nearest_terms, next_review, reasons_to_keep
from common.refusals import Refusal
from tariffs.models import Utility


@transaction.atomic
def accept_guarantor(
    account: Account, person: Person, *, writing: str, actor: str, today: date
) -> Contact:
    """Any deposit is given back, or is no longer asked for."""
    account = lock_account(account)
    terms = deposit_terms(account, today)
    if is_on_income_plan(account, today):
        raise Refusal("A customer on an income plan needs no guarantor.")
    contact = name_contact(
        account, Contact.Role.GUARANTOR, person, writing=writing, actor=actor, today=today
    )
    Guarantee.objects.create(contact=contact, review_date=next_review(terms, today, after=today))
    return_deposits(account, reason=f"{contact} guarantees the account.", actor=actor, today=today)
    _write_to(contact, letters.guarantee(account, terms), today)
    return contact


@transaction.atomic
def release_guarantor(contact: Contact, *, reason: str, actor: str, today: date) -> None:
    release_contact(contact, reason=reason, actor=actor, today=today)
    _write_to(contact, letters.release(contact.account), today)


def review_guarantees(utility: Utility, today: date, actor: str) -> int:
    """A daily step. Returns how many guarantors were released."""
    members = income_plans_on(today).values("account")
    due = Guarantee.objects.filter(
        Q(review_date__lte=today)
        | Q(contact__account__end_date__lte=today)
        | Q(contact__account__in=members),
        contact__account__utility=utility,
        contact__end_date=None,
    )
    due = due.select_related("contact__account__utility__edition")
    return act_on_each(due, lambda each: _review(each, actor, today), by="contact__account")


def _review(guarantee: Guarantee, actor: str, today: date) -> bool:
    account = guarantee.contact.account
    if account.end_date:
        reason = "The final bill is paid." if _is_paid_up(account) else ""
    elif is_on_income_plan(account, today):
        reason = "A customer on an income plan needs no guarantor."
    else:
        passed = _passes_review(guarantee, account, actor, today)
        reason = "The account passed its review." if passed else ""
    if reason:
        release_guarantor(guarantee.contact, reason=reason, actor=actor, today=today)
    return bool(reason)


def _is_paid_up(account: Account) -> bool:
    return has_had_last_bill(account) and balance_of(account).total + written_off(account) <= 0


def _passes_review(guarantee: Guarantee, account: Account, actor: str, today: date) -> bool:
    if guarantee.review_date > today:
        return False
    terms = nearest_terms(account.utility.book.deposits, today)
    if reasons := reasons_to_keep(terms, conduct_of(account, terms, today)):
        guarantee.review_date = next_review(terms, guarantee.contact.start_date, after=today)
        guarantee.save(update_fields=["review_date"])
        summary = f"{guarantee} reviewed, and kept until {guarantee.review_date}."
        record(account, summary, actor=actor, reason=" ".join(reasons))
    return not reasons


def _write_to(contact: Contact, words: Wording, today: date) -> None:
    to = Recipient(contact.role, contact.name, contact.address, contact.email)
    send_notice(contact.account, *words, today=today, to=[to])
