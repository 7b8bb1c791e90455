"""Letters to a customer and to those who are owed a copy: on paper, and by e-mail too."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents.notices import as_text, dump_blocks
from billing.models import Notice, NoticeCopy
from billing.signals import standing_changed
from common import outbox
from common.paper import Block
from common.refusals import Refusal, refuse_future


class Recipient(NamedTuple):
    role: str
    name: str
    address: str
    email: str = ""


class Draft(NamedTuple):
    account: Account
    kind: str
    title: str
    blocks: Sequence[Block]
    to: Sequence[Recipient]
    amount: Decimal | None = None
    earliest_date: date | None = None


def customer_of(account: Account) -> Recipient:
    person = account.customer
    return Recipient("customer", person.name, account.mailing_address, person.email)


def tenants_of(account: Account) -> Recipient:
    return Recipient("tenants", "The residents", account.premises.address)


def send_notice(
    account: Account,
    kind: str,
    title: str,
    blocks: Sequence[Block],
    *,
    today: date,
    to: Sequence[Recipient] = (),
    amount: Decimal | None = None,
    earliest_date: date | None = None,
) -> Notice:
    """To the customer, unless others are named."""
    draft = Draft(account, kind, title, blocks, to or [customer_of(account)], amount, earliest_date)
    return send_notices([draft], today=today)[0]


@transaction.atomic
def send_notices(drafts: Sequence[Draft], *, today: date) -> list[Notice]:
    notices = Notice.objects.bulk_create(
        Notice(
            account=draft.account,
            kind=draft.kind,
            title=draft.title,
            date=today,
            amount=draft.amount,
            earliest_date=draft.earliest_date,
            stored_blocks=dump_blocks(draft.blocks),
        )
        for draft in drafts
    )
    copies = [
        (draft, NoticeCopy(notice=notice, **recipient._asdict()))
        for draft, notice in zip(drafts, notices, strict=True)
        for recipient in draft.to
    ]
    NoticeCopy.objects.bulk_create(copy for _, copy in copies)
    outbox.queue([_mail(draft, copy) for draft, copy in copies if copy.email])
    return notices


@transaction.atomic
def record_postmark(notice: Notice, postmark: date, *, actor: str, today: date) -> None:
    """For a letter that went out late, or was sent again. Its period runs from this day."""
    account = lock_account(notice.account)
    notice.refresh_from_db()
    refuse_future(today, postmark)
    if postmark < (before := notice.postmark or notice.date):
        raise Refusal(f"A postmark cannot be moved earlier than {before}.")
    notice.postmark = postmark
    notice.save(update_fields=["postmark"])
    record(account, f"{notice} was postmarked on {postmark}.", actor=actor)
    standing_changed.send(Notice, account_ids={account.pk}, today=today, actor=actor)


def _mail(draft: Draft, copy: NoticeCopy) -> outbox.Mail:
    account, utility = draft.account, draft.account.utility
    about = f"Account {account.number}, {account.premises.address}"
    body = "\n\n".join([about, as_text(draft.blocks), utility.name])
    subject = f"{utility.name}: {draft.title}"
    return outbox.Mail(copy.mail_key, copy.email, utility.email, subject, body, copy.mail_key)
