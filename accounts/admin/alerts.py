from collections.abc import Iterator

from django.apps import apps
from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest
from django.urls import NoReverseMatch
from django.utils import timezone
from django.utils.html import format_html

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section, badge, link, list_url, unbroken


class Close(Job[Alert]):
    title = "Close"
    permission = "accounts.change_alert"

    note = fields.reason("What was done about it")

    @classmethod
    def applies_to(cls, target: Alert) -> bool:
        return target.closed_at is None

    def sections(self) -> Iterator[Section]:
        yield Notice(self.target.text, "bad")

    def perform(self, note: str) -> Done:
        alert, resolution = Alert.objects.filter(pk=self.target.pk), f"{self.actor}: {note}"
        if not close_alerts(alert, resolution=resolution, now=timezone.now()):
            raise Refusal("Somebody has closed it already.")
        return Done("The alert is closed.", list_url(Alert))


def open_alerts(account: Account) -> Iterator[Section]:
    for alert in account.alerts.filter(closed_at=None).order_by("pk"):
        yield Notice(format_html("{}: {}", link(alert), alert.text), "bad")


def _subject(alert: Alert) -> str:
    """A link to the record in `about`, or its name if it has no page."""
    label, _, key = alert.about.partition(":")
    if not label or (record := apps.get_model(label)._base_manager.filter(pk=key).first()) is None:
        return ""
    try:
        return link(record)
    except NoReverseMatch:
        return str(record)


@admin.register(Alert)
class AlertAdmin(RecordAdmin):
    list_display = ("topic", "state", "text", "account", "raised")
    list_filter = ("topic", "utility")
    list_select_related = ("account__customer", "utility__edition")
    ordering = (F("closed_at").desc(nulls_first=True), "-raised_at")
    search_fields = ("text", "account__number__exact")
    jobs = (Close,)

    def state(self, alert: Alert) -> str:
        return badge("Closed") if alert.closed_at else badge("Open", "bad")

    @admin.display(ordering="raised_at")
    def raised(self, alert: Alert) -> str:
        return unbroken(alert.utility.calendar.show(alert.raised_at))

    def sections(self, request: HttpRequest, record: Alert) -> Iterator[Section]:
        yield Notice(record.text, "plain" if record.closed_at else "bad")
        yield Details(
            record.topic,
            {
                "About": _subject(record),
                "Account": record.account,
                "Utility": record.utility.name,
                "Raised": self.raised(record),
                "Closed": record.closed_at and record.utility.calendar.show(record.closed_at),
                "Resolution": record.resolution,
            },
        )
