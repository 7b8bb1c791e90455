from datetime import date, timedelta

from django.db.models import Exists, F, Q, QuerySet

from billing.models import Notice
from common.models import Message

_PROMPT = timedelta(hours=1)


def failed_mail(notice: Notice) -> QuerySet[Message]:
    """Its e-mails that did not go promptly, whether or not they have gone since.

    Attempts alone do not tell: while the server is down, only the first in the queue is tried.
    """
    late = Q(attempts__gt=1) | Q(sent_at__gt=F("created_at") + _PROMPT)
    jam = Message.objects.filter(status=Message.Status.WAITING).exclude(error="")
    failed = late | ~Q(status=Message.Status.SENT) & (Q(attempts=1) | Q(Exists(jam)))
    keys = [copy.mail_key for copy in notice.copies.all() if copy.email]
    return Message.objects.filter(failed, key__in=keys)


def went_out(notice: Notice | None) -> date | None:
    """The day from which its period runs. None after a failure, until it has a postmark."""
    if notice is None or notice.postmark:
        return notice.postmark if notice else None
    return None if failed_mail(notice).exists() else notice.date
