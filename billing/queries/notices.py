from datetime import date

from django.db.models import Q, QuerySet

from billing.models import Notice
from common.models import Message


def failed_mail(notice: Notice) -> QuerySet[Message]:
    """Its e-mails that did not go at the first attempt, whether or not they have gone since."""
    failed = Q(attempts__gt=1) | Q(attempts=1) & ~Q(status=Message.Status.SENT)
    keys = [copy.mail_key for copy in notice.copies.all() if copy.email]
    return Message.objects.filter(failed, key__in=keys)


def went_out(notice: Notice | None) -> date | None:
    """The day from which its period runs. None after a failure, until it has a postmark."""
    if notice is None or notice.postmark:
        return notice.postmark if notice else None
    return None if failed_mail(notice).exists() else notice.date
