"""An admin for settings, which no history rests on. Each save needs a reason, and is logged."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.db.models import Model, ProtectedError, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from unfold.widgets import UnfoldAdminDecimalFieldWidget, UnfoldAdminTextInputWidget

from common.changes import Subject, log_change
from common.db.fields import ScaledField
from common.refusals import Refusal
from common.staff import fields
from common.staff.changes import changes_to
from common.staff.jobs import Job
from common.staff.lookups import GuardedAdmin
from common.staff.sections import list_url


class _WithReason(forms.Form):
    reason = fields.text(
        "Reason", 1000, widget=UnfoldAdminTextInputWidget, help_text="Kept with the change."
    )


class _Delete(Job[Model]):
    title = "Delete"
    permission = ""

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        form = forms.modelform_factory(type(self.target), fields="__all__")(instance=self.target)
        values = [f"{each.label}: {_words(each.initial, each.field)}" for each in form]
        try:
            self.target.delete()
        except ProtectedError:
            raise Refusal(f"{self.target} is in use, so it cannot be deleted.") from None
        return f"Deleted. It had {'; '.join(values)}."


class EditableAdmin(GuardedAdmin):
    change_form_outer_after_template = "common/changes.html"
    formfield_overrides = {ScaledField: {"widget": UnfoldAdminDecimalFieldWidget}}

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        fieldsets = list(super().get_fieldsets(request, obj))
        if obj is None or self.has_change_permission(request, obj):
            fieldsets.append((None, {"fields": ["reason"]}))
        return fieldsets

    def get_form(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        if not (names := options.get("fields")):
            return super().get_form(request, obj, **options)
        options["fields"] = [name for name in names if name != "reason"]
        form = super().get_form(request, obj, **options)
        return type(form.__name__, (form, _WithReason), {})

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if (lines := list(_differences(form, is_new=not change))) or not change:
            log_change(
                f"{'Change' if change else 'Add'} {self.opts.verbose_name}",
                "\n".join(lines),
                actor=request.user.get_username(),
                reason=form.cleaned_data["reason"],
                subject=Subject.of(form.instance),
            )

    def render_change_form(self, request: HttpRequest, context: Any, **options: Any) -> Any:
        if record := options["obj"]:
            context["sections"] = [changes_to(record, request)]
        return super().render_change_form(request, context, **options)

    def delete_view(self, request: HttpRequest, object_id: str, *args: Any) -> HttpResponse:
        if not self.has_delete_permission(request):
            raise PermissionDenied
        if (record := self.get_object(request, unquote(object_id))) is None:
            raise Http404
        job, back, title = _Delete(request, record), list_url(self.model), str(record)
        if job.submit():
            messages.success(request, f"Deleted {title}.")
            return redirect(back)
        page = {"opts": self.opts, "original": record, "title": title, "job": job, "back": back}
        return TemplateResponse(
            request, "common/job.html", {**self.admin_site.each_context(request), **page}
        )


def _differences(form: Any, *, is_new: bool) -> Iterator[str]:
    for each in form:
        if each.name == "reason" or "password" in each.name:
            continue
        new = _words(form.cleaned_data[each.name], each.field)
        if is_new:
            yield f"{each.label}: {new}"
        elif each.name in form.changed_data:
            yield f"{each.label}: {_words(each.initial, each.field)} → {new}"


def _words(value: object, field: forms.Field) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case list() | QuerySet():
            return ", ".join(sorted(map(str, value))) or "none"
        case int() if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            return str(field.queryset.get(pk=value))
    return "none" if value in (None, "") else str(value)
