from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from common.staff.editing import EditableAdmin
from tariffs.models import Utility


@admin.register(Utility)
class UtilityAdmin(EditableAdmin):
    """Contact details and the like. The rest comes from the book."""

    list_display = ("name", "code", "currency", "emergency_phone")
    readonly_fields = ("code", "name", "currency", "edition")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Utility, form: Any, change: bool) -> None:
        obj.save(update_fields=set(form.changed_data) - {"reason"})
