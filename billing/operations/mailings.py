"""Paper bills that went in the mail after their date give the customer that much longer."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet

from accounts.operations.records import lock_keys
from billing.models import Bill, Mailing, Posting
from billing.operations.late_charges import reconsider_late_charges_since
from billing.signals import standing_changed
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.refusals import Refusal
from tariffs.models import Utility
from tariffs.rating.plans import required_version

_BATCH = 500


def record_mailing(
    utility: Utility, bill_date: date, postmark: date, *, actor: str, today: date
) -> Mailing:
    """Each batch of accounts is a transaction, so if it is interrupted, do it again."""
    if not bill_date <= postmark <= today:
        raise Refusal(f"The postmark must be from the bills' date, {bill_date}, to today.")
    bills = Bill.objects.filter(account__utility=utility, date=bill_date, paperless=False)
    if not (keys := sorted(set(bills.values_list("account", flat=True)))):
        raise Refusal(f"{utility.name} has no paper bill dated {bill_date}.")
    terms = required_version(utility.book, "payment_terms", utility.book.payment_terms, bill_date)
    due_date = postmark + timedelta(days=terms.due_days)
    mailing = utility.mailings.create(
        bill_date=bill_date, postmark=postmark, due_date=due_date, actor=actor
    )
    for batch in batches(keys, _BATCH):
        _move_due_dates(mailing, bills, batch, today)
    return mailing


@transaction.atomic
def _move_due_dates(mailing: Mailing, bills: QuerySet[Bill], keys: list[int], today: date) -> None:
    lock_bulk_work(shared=True)
    lock_keys(keys)
    given = mailing.utility.mailings.filter(bill_date=mailing.bill_date).values("due_date")
    due_with_the_bill = Q(due_date=F("shown_on__due_date")) | Q(due_date__in=given)
    shown = Posting.objects.filter(account__in=keys, shown_on__in=bills.filter(account__in=keys))
    shown.filter(due_with_the_bill).update(due_date=mailing.due_date)
    reconsider_late_charges_since(keys, mailing.bill_date, today=today, actor=mailing.actor)
    standing_changed.send(Mailing, account_ids=set(keys), today=today, actor=mailing.actor)
