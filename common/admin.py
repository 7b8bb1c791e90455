from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from common import outbox
from common.models import Message
from common.staff.jobs import Done, Job, unchanged
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, source


class _SendAgain(Job[Message]):
    title = "Send again"
    permission = "common.send_message"

    @classmethod
    def applies_to(cls, target: Message) -> bool:
        return target.status != Message.Status.WITHDRAWN

    def perform(self) -> str:
        outbox.send_again(self.target, now=timezone.now())
        return "It will go with the next mail."


class _SendWaiting(Job[None]):
    title = "Send waiting mail"
    permission = "common.send_message"
    is_one_transaction = False

    def perform(self) -> Done | str:
        delivery = outbox.send_waiting(now=timezone.now())
        message = f"{delivery.sent} sent; {delivery.unsent} could not be."
        return message if delivery.sent else unchanged(message)


@admin.register(Message)
class MessageAdmin(RecordAdmin):
    list_display = ("subject", "recipient", "status", "created_at", "attempts")
    list_filter = ("status",)
    search_fields = ("recipient",)
    jobs = (_SendAgain,)
    list_jobs = (_SendWaiting,)

    def sections(self, request: HttpRequest, record: Message) -> Iterator[Section]:
        yield Details(
            record.subject,
            {
                "To": record.recipient,
                "Status": record.get_status_display(),
                "Written": record.created_at,
                "Sent": record.sent_at,
                "Attempts": record.attempts,
                "Last error": record.error,
                "Attachment": record.attachment,
            },
        )
        yield source("Text", record.body)
