"""The queues. A line here is a count on Home, a filter on its list and, if asked, a badge."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from accounts.models import Account, Alert
from billing.models import Approval, BillRun, Chunk, Complaint, HeldDebit, QueueItem, Receipt
from billing.queries.balances import owed_refunds
from billing.rules.findings import HOLDS_THE_BILL, Problem
from common.models import Message
from common.staff.queues import Queue
from orders.models import CertificateUpload, FieldReport, MedicalCertificate, Order
from orders.rules.orders import OPEN, Kind
from tariffs.models import Draft
from tariffs.queries import utilities

_EXPIRING_WITHIN = timedelta(days=7)
_DOUBTED = {Problem.LOWER_READ, Problem.HIGH_USE}

_OPEN_ORDER = Q(status__in=OPEN)
_SHUT_OFF = _OPEN_ORDER & Q(kind=Kind.DISCONNECT)
_RECONNECTION = _OPEN_ORDER & Q(kind__in=[Kind.RECONNECT, Kind.TIE_IN], due_at__isnull=False)
_HELD_READ = Q(closed_date=None, problem__in=_DOUBTED)
_UNBILLED = Q(closed_date=None, problem__in=HOLDS_THE_BILL - _DOUBTED | {Problem.UNBILLED})
_UNFINISHED = Q(pk__in=Chunk.objects.filter(finished_at=None).values("run"))
_OF_QUALITY = Q(about__startswith="supply.receiptpoint:") | Q(key__startswith="heat-floor:")
_UNSENT = ~Q(status=Message.Status.SENT) & ~Q(status=Message.Status.WITHDRAWN)
_HELD_DEBIT = Q(status=HeldDebit.Status.HELD)
_REFUND = Q(pk__in=owed_refunds().values("pk"))
_UNDECIDED = Q(status=Approval.Status.WAITING)
_UNCHECKED = Q(held_through=None)


def _overdue() -> Q:
    return _OPEN_ORDER & Q(due_at__lt=timezone.now())


def _expiring() -> Q:
    """In force, in its last days by its utility's clock, and not renewed."""
    soon = Q(pk__in=[])
    for utility in utilities():
        today = utility.today()
        soon |= Q(account__utility=utility, last_day__range=(today, today + _EXPIRING_WITHIN))
    renewals = MedicalCertificate.objects.filter(
        account=OuterRef("account"), last_day__gt=OuterRef("last_day")
    )
    return soon & Q(~Exists(renewals))


QUEUES = (
    Queue("Gas quality alerts", "science", Alert, Q(closed_at=None) & _OF_QUALITY, "bad"),
    Queue("Reconnection deadlines", "timer", Order, _RECONNECTION, "bad"),
    Queue("Overdue orders", "build", Order, _overdue, "bad", has_badge=True),
    Queue("Open alerts", "notifications", Alert, Q(closed_at=None), "bad", has_badge=True),
    Queue(
        "Certificates sent online",
        "upload_file",
        CertificateUpload,
        _UNCHECKED,
        "bad",
        has_badge=True,
    ),
    Queue("Held reads", "gas_meter", QueueItem, _HELD_READ),
    Queue("Unbilled accounts", "receipt_long", QueueItem, _UNBILLED),
    Queue("Unfinished runs", "play_circle", BillRun, _UNFINISHED),
    Queue("Pending shut-offs", "block", Order, _SHUT_OFF),
    Queue("Expiring certificates", "medical_services", MedicalCertificate, _expiring),
    Queue("Field reports", "assignment_late", FieldReport, Q(settled_at=None), has_badge=True),
    Queue("Open complaints", "feedback", Complaint, Q(closed_date=None), has_badge=True),
    Queue("Receipts in suspense", "help_center", Receipt, Q(waiting__gt=0), has_badge=True),
    Queue("Autopay to review", "pending_actions", HeldDebit, _HELD_DEBIT, has_badge=True),
    Queue("Refunds due", "currency_exchange", Account, _REFUND, permission="billing.view_posting"),
    Queue("Approvals waiting", "approval", Approval, _UNDECIDED, has_badge=True),
    Queue("Draft books", "edit_document", Draft, Q(status=Draft.Status.OPEN)),
    Queue("Unsent mail", "outbox", Message, _UNSENT),
)
