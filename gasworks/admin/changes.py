from collections.abc import Iterator

from django.apps import apps
from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.template.defaultfilters import linebreaksbr, truncatechars

from common.models import Change
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, show


@admin.register(Change)
class ChangeAdmin(RecordAdmin):
    list_display = ("when", "actor", "action", "record_name", "in_short", "reason")
    list_filter = (("recorded_at", admin.DateFieldListFilter),)
    linked_by = ("record_type", "record_id")
    search_fields = ("actor", "action", "record_name", "details", "reason")
    search_help_text = "A person, a job, a record, a file or a reason"

    @admin.display(ordering="recorded_at")
    def when(self, change: Change) -> str:
        return show(change.recorded_at)

    @admin.display(description="Details")
    def in_short(self, change: Change) -> str:
        return truncatechars(change.details.replace("\n", "; "), 90)

    def sections(self, request: HttpRequest, record: Change) -> Iterator[Section]:
        yield Details(
            record.action,
            {
                "When": record.recorded_at,
                "Who": record.actor,
                "Record": self._subject(request, record) or record.record_name,
                "Details": linebreaksbr(record.details),
                "Why": record.reason,
            },
        )

    def _subject(self, request: HttpRequest, change: Change) -> Model | None:
        """If it still stands, on a page that this person may see."""
        for model in apps.get_models():
            if model._meta.label_lower == change.record_type and admin.site.is_registered(model):
                pages = admin.site.get_model_admin(model)
                if pages.has_view_permission(request):
                    return pages.get_object(request, change.record_id)
        return None
