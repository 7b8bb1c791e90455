"""Later connections to a main."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet

from common.money import format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Section, page_url
from orders.admin.extensions import sections
from orders.admin.extensions.base import ExtensionJob, ParticipantJob, PremisesFields
from orders.models import Application, MainExtension, Participant
from orders.operations.extensions import taps
from orders.queries.extensions import participants_at
from orders.rules.extensions import IN_FORCE, NEWCOMERS, Role, Stage

_GROUP = "Taps"


class _TapFields(forms.Form):
    role = forms.ChoiceField(
        label="Kind of connection",
        choices=[(each.value, each.label) for each in NEWCOMERS],
    )
    in_rider_forecast = fields.tick("Its use was foreseen in a rider's funding")


class RecordTap(_TapFields, PremisesFields, ExtensionJob):
    title = "Record a tap"
    group, stages = _GROUP, IN_FORCE
    explanation = "Refunds and credits follow by themselves when its gas is first turned on."

    name = fields.text("Name")
    address = fields.text(
        "Service address",
        300,
        required=False,
        help_text="Unless an application or account gives it.",
    )

    field_order = ("name", "address")

    def prepare(self) -> None:
        if not hasattr(self.target, "project"):
            del self.fields["in_rider_forecast"]

    def perform(self, application: Any, gas_account: Any, **details: Any) -> str:
        tap = Participant(premises=self.chosen_premises(), **details)
        taps.record_tap(self.target, tap, **self.dated)
        return f"{tap.address} is on this main."


class TapMain(_TapFields, Job[Application]):
    """On an application's page."""

    title = "Tie to a main extension"
    permission = ExtensionJob.permission
    explanation = RecordTap.explanation

    extension = forms.ModelChoiceField(MainExtension.objects.none())

    field_order = ("extension",)

    @classmethod
    def applies_to(cls, target: Application) -> bool:
        if target.premises is None or target.status == Application.Status.WITHDRAWN:
            return False
        return _in_force(target).exists() and not participants_at(
            target.premises, target.utility_id
        )

    def prepare(self) -> None:
        self.offer("extension", _in_force(self.target))

    def perform(self, extension: MainExtension, **details: Any) -> Done:
        tap = Participant(name=self.target.name, premises=self.target.premises, **details)
        taps.record_tap(extension, tap, actor=self.actor, today=extension.utility.today())
        return Done(f"{tap.address} is on this main.", page_url(extension))


def _in_force(application: Application) -> QuerySet[MainExtension]:
    return application.utility.main_extensions.filter(stage__in=IN_FORCE).order_by("place")


class TieToPremises(PremisesFields, ParticipantJob):
    title = "Tie an address to its premises"
    group, stages = _GROUP, frozenset(Stage) - {Stage.WITHDRAWN}
    explanation = "Needed only where an application or account spells the address differently."

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return extension.participants.filter(connected_date=None).exclude(role=Role.STRUCK_OUT)

    def perform(self, who: Participant, **_: Any) -> str:
        if (premises := self.chosen_premises()) is None:
            raise Refusal("Give an application or an account.")
        taps.tie_to_premises(who, premises, **self.dated)
        return f"{who.name} is at {premises}."


class StrikeOutTap(ParticipantJob):
    title = "Strike out a tap"
    group, stages = _GROUP, IN_FORCE
    explanation = "For one recorded by mistake. Its refunds are taken back, each with a letter."

    reason = fields.reason()

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return extension.participants.filter(role__in=NEWCOMERS, share=0).order_by("-turn", "-pk")

    def sections(self) -> list[Section]:
        return [sections.taps(self.target), sections.movements(self.target)]

    def perform(self, who: Participant, reason: str) -> str:
        taps.strike_out_tap(who, reason=reason, **self.dated)
        return f"{who.address} is no longer on this main."


class _AboutARefuser(ParticipantJob):
    group, stages = _GROUP, IN_FORCE

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        refusers = extension.participants.filter(role=Role.REFUSER)
        return refusers.filter(share_settled=False, connected_date=None)


class _AskForShare(_AboutARefuser):
    title = "Ask a refuser for a share"
    explanation = "The deposit that they would have made. Their line waits until it is paid."

    asked_on = fields.day("The line was requested on")

    def prepare(self) -> None:
        super().prepare()
        self.start_today("asked_on")

    def perform(self, who: Participant, asked_on: date) -> str:
        refuser = taps.ask_for_share(who, asked_on=asked_on, **self.dated)
        return f"{refuser.name}'s share is {format_money(refuser.share)}."


class _WaiveShare(_AboutARefuser):
    title = "Waive a share"
    explanation = "As when the premises have a new owner, who never refused."

    reason = fields.reason()

    def perform(self, who: Participant, reason: str) -> str:
        taps.waive_share(who, reason=reason, **self.dated)
        return "No share will be asked for."


JOBS = (RecordTap, StrikeOutTap, TieToPremises, _AskForShare, _WaiveShare)
