from collections.abc import Sequence
from datetime import date, timedelta

from django.db.models import CharField, Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from billing.models import Notice, NoticeCopy
from common.models import Message

_PROMPT = timedelta(hours=1)


def failed_mail(notice: Notice) -> QuerySet[Message]:
    """Its e-mails that did not go promptly, whether or not they have gone since."""
    return _failures().filter(key__in=[copy.mail_key for copy in notice.copies.all() if copy.email])


def notices_that_failed() -> QuerySet[Notice]:
    """Those that have had no postmark since."""
    key = Concat(Value("notice:"), Cast(OuterRef("pk"), CharField()))
    copies = NoticeCopy.objects.filter(Exists(_failures().filter(key=key)), notice=OuterRef("pk"))
    return Notice.objects.filter(Exists(copies), postmark=None)


def went_out(notice: Notice | None) -> date | None:
    """The day from which its period runs. None after a failure, until it has a postmark."""
    return days_gone_out([notice])[notice.pk] if notice else None


def days_gone_out(notices: Sequence[Notice]) -> dict[int, date | None]:
    """By each one's key, when it `went_out`."""
    unmarked = [notice.pk for notice in notices if not notice.postmark]
    copies = NoticeCopy.objects.filter(notice__in=unmarked).exclude(email="").only("notice")
    mailed = {copy.mail_key: copy.notice_id for copy in copies}
    failures = _failures().filter(key__in=mailed).values_list("key", flat=True) if mailed else ()
    failed = {mailed[key] for key in failures}
    return {e.pk: None if e.pk in failed else e.postmark or e.date for e in notices}


def _failures() -> QuerySet[Message]:
    """Attempts alone do not tell: while the server is down, only the first in line is tried."""
    late = Q(attempts__gt=1) | Q(sent_at__gt=F("created_at") + _PROMPT)
    jam = Message.objects.filter(status=Message.Status.WAITING).exclude(error="")
    return Message.objects.filter(
        late | ~Q(status=Message.Status.SENT) & (Q(attempts=1) | Q(Exists(jam)))
    )
