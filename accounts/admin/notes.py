from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from accounts.admin.base import AccountJob
from accounts.models import Account, Note
from accounts.operations.notes import log_call
from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section


def channel_field() -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        choices=Note.Channel.choices, coerce=Note.Channel, initial=Note.Channel.PHONE.value
    )


class LogCall(AccountJob[Account]):
    title = "Log a call"
    permission = "accounts.add_note"
    explanation = "The note is kept for good, under your name. The customer does not see it."

    channel = channel_field()
    subject = fields.text("Subject", 120)
    text = forms.CharField(
        label="What was said",
        required=False,
        max_length=4000,
        widget=forms.Textarea(attrs={"rows": 6}),
        help_text="Other staff can read it, so leave out health, income, card and bank details.",
    )

    def perform(self, **note: Any) -> str:
        log_call(self.account, **note, actor=self.actor, now=timezone.now())
        return "The call is logged."


@admin.register(Note)
class NoteAdmin(RecordAdmin):
    list_display = ("recorded_at", "account", "channel", "subject", "actor")
    list_filter = ("channel", "account__utility")
    list_select_related = ("account__customer",)
    search_fields = ("account__number__exact", "subject")
    search_help_text = "An account's number, or a subject"

    def sections(self, request: HttpRequest, record: Note) -> Iterator[Section]:
        yield Details(
            record.subject,
            {
                "Account": record.account,
                "When": record.account.utility.calendar.show(record.recorded_at),
                "Who": record.actor,
                "Channel": record.get_channel_display(),
                "What was said": record.text,
            },
        )
