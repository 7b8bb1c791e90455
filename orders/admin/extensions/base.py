"""What the jobs on an extension share."""

from collections.abc import Collection, Iterable
from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet

from accounts.admin.base import AccountNumberField
from accounts.models import Premises
from common.refusals import Refusal
from common.staff.sections import Section
from orders.admin.base import DatedJob
from orders.admin.extensions import sections
from orders.models import Application, MainExtension, Participant
from orders.rules.extensions import Stage


class ExtensionJob(DatedJob[MainExtension]):
    permission = "orders.change_mainextension"
    stages: ClassVar[Collection[Stage]] = tuple(Stage)

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        return target.stage in cls.stages

    def sections(self) -> Iterable[Section]:
        return [sections.applicants(self.target)]


class ParticipantJob(ExtensionJob):
    """About one of the people on the main."""

    who = forms.ModelChoiceField(Participant.objects.none(), empty_label=None)

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return extension.applicants

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        return super().applies_to(target) and cls.candidates(target).exists()

    def prepare(self) -> None:
        self.offer("who", self.candidates(self.target))


class _ApplicationField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj}, {obj.address}"


class PremisesFields(forms.Form):
    application = _ApplicationField(
        Application.objects.filter(status=Application.Status.ACCEPTED).order_by("-pk"),
        label="Application for service there",
        required=False,
    )
    gas_account = AccountNumberField(label="Or the gas account there", required=False)

    def chosen_premises(self) -> Premises | None:
        application, account = (self.cleaned_data[name] for name in PremisesFields.base_fields)
        if application and account:
            raise Refusal("Give an application or an account, not both.")
        if account and not account.spans.exists():
            raise Refusal(f"Account {account.number} takes no gas.")
        source = application or account
        return source.premises if source else None
