"""A utility's own codes for the accounts of the ledger."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from billing.models import GLCode
from billing.operations.gl_codes import NewCode, set_code
from billing.queries.journal import codes_in_force
from billing.rules.chart import GL
from common.db.choices import choices_of
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, list_url
from tariffs.models import Utility


class _SetCode(Job[GLCode | None]):
    title = "Set a code"
    permission = "billing.add_glcode"
    explanation = "The journal will use it for past days too. No amount changes."

    utility = forms.ModelChoiceField(Utility.objects.all())
    account = forms.ChoiceField(label="Ledger account", choices=choices_of(GL))
    code = fields.text("Code", 64, required=False, help_text="Leave it empty to take a code away.")
    name = fields.text("Name in your books", required=False)
    reason = fields.reason()

    def prepare(self) -> None:
        if self.target:
            self.initial = {name: getattr(self.target, name) for name in NewCode._fields}

    def perform(self, account: str, reason: str, **values: Any) -> Done:
        set_code(NewCode(account=GL(account), **values), reason=reason, actor=self.actor)
        return Done("Saved.", list_url(GLCode))


@admin.register(GLCode)
class GLCodeAdmin(RecordAdmin):
    list_display = ("account", "code", "name", "utility", "recorded_at", "actor")
    list_filter = ("utility",)
    list_select_related = ("utility",)
    ordering = ("utility", "code")
    list_jobs = jobs = (_SetCode,)

    def get_queryset(self, request: HttpRequest) -> QuerySet[GLCode]:
        return codes_in_force()

    def sections(self, request: HttpRequest, record: GLCode) -> Iterator[Section]:
        yield Details(
            record.get_account_display(),
            {"Utility": record.utility.name, "Code": record.code, "Name": record.name},
        )
        changes = GLCode.objects.filter(utility=record.utility, account=record.account)
        yield Grid(
            "Changes",
            ("When", "Code", "Name", "By", "Why"),
            changes.order_by("-pk").values_list("recorded_at", "code", "name", "actor", "reason"),
        )
