"""Telling the payer: by e-mail, or by letter if we have no address or the news is bad."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from billing.documents.notices import as_text
from billing.documents.wording import Wording
from billing.models import Authorization
from billing.operations.notices import customer_of, send_notice
from common import outbox


class News(NamedTuple):
    authorization: Authorization
    words: Wording
    about: object = ""
    """What sets it apart from other news of its kind under the same authorization."""


def tell(news: Iterable[News], *, today: date) -> None:
    mails = []
    for authorization, words, about in news:
        if not (email := _email_for(authorization)):
            write(authorization, words, today=today)
            continue
        account = authorization.account
        utility = account.utility
        heading = f"Account {account.number}, {account.premises.address}"
        signature = "\n".join(filter(None, [utility.name, utility.phone]))
        key = f"{words.kind}:{authorization.pk}:{about}"
        body = "\n\n".join([heading, as_text(words.blocks), signature])
        mails.append(outbox.Mail(key, email, utility.email, f"{utility.name}: {words.title}", body))
    outbox.queue(mails)


def write(authorization: Authorization, words: Wording, *, today: date) -> None:
    """A notice, which is also e-mailed and shown in the portal."""
    account = authorization.account
    recipient = customer_of(account)._replace(email=_email_for(authorization))
    send_notice(account, *words, today=today, to=[recipient])


def _email_for(authorization: Authorization) -> str:
    return authorization.email or authorization.account.customer.email
