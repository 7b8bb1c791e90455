"""From the request to the order to build."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet

from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Section, page_url
from orders.admin.base import raised
from orders.admin.extensions import sections
from orders.admin.extensions.base import ExtensionJob, ParticipantJob, PremisesFields
from orders.models import FeasibilityStudy, MainExtension, Participant
from orders.operations.extensions import agreements, requests
from orders.rules.extensions import MOST_CUSTOMERS, UNBUILT, UNSIGNED, Stage
from tariffs.models import Utility
from tariffs.queries import utilities

_PREPARE = "Prepare"
_DRAFT_LAPSES = "An agreement that is out for signature must then be drawn up again."


class _ApplicantFields(PremisesFields):
    name = fields.text("Applicant's name")
    address = fields.text(
        "Service address",
        300,
        required=False,
        help_text="Unless an application or account gives it.",
    )
    mailing_address = fields.text("Mailing address", 300, required=False)
    customers = forms.IntegerField(
        label="Permanent customers connected at the start",
        min_value=1,
        max_value=MOST_CUSTOMERS,
        initial=1,
    )
    is_end_user = fields.tick("The applicant will use the gas, unlike a developer", initial=True)

    field_order = ("utility", "place", "received", "name", "address", "application", "gas_account")

    def described_applicant(self) -> Participant:
        names = ("name", "address", "mailing_address", "customers", "is_end_user")
        details = {name: self.cleaned_data[name] for name in names}
        return Participant(premises=self.chosen_premises(), **details)


class TakeRequest(_ApplicantFields, Job[None]):
    title = "Take a request"
    permission = "orders.add_mainextension"
    explanation = "With its first applicant. Others are added on the extension's page."

    utility = forms.ModelChoiceField(utilities(), empty_label=None)
    place = fields.text("Where the main is to run", 300)
    received = fields.day("Received on")

    def prepare(self) -> None:
        extending = {each.pk: each.today() for each in utilities() if each.book.main_extensions}
        self.offer("utility", utilities().filter(pk__in=extending))
        self.initial["received"] = min(extending.values(), default=None)

    def perform(self, utility: Utility, place: str, received: date, **_: Any) -> Done:
        applicant, today = self.described_applicant(), utility.today()
        extension = requests.request_extension(
            utility, place, applicant, received=received, actor=self.actor, today=today
        )
        return Done(f"The estimate is due by {extension.estimate_due_date}.", page_url(extension))


class _AddApplicant(_ApplicantFields, ExtensionJob):
    title = "Add an applicant"
    group, stages, explanation = _PREPARE, UNSIGNED, _DRAFT_LAPSES

    def perform(self, **_: Any) -> str:
        applicant = requests.add_applicant(self.target, self.described_applicant(), **self.dated)
        return f"{applicant.name} is an applicant."


class RecordRefusal(ParticipantJob):
    title = "Record a refusal to join"
    group, stages, explanation = _PREPARE, UNSIGNED, _DRAFT_LAPSES

    reason = fields.reason("What they said, and when")

    def perform(self, who: Participant, reason: str) -> str:
        requests.record_refusal(who, reason=reason, **self.dated)
        return f"{who.name} may owe a share on asking for a line."


class _GiveEstimate(ExtensionJob):
    title = "Give the estimate"
    stages = UNSIGNED

    feet = fields.quantity("Feet", help_text="From the end of the nearest adequate main.")
    cost = fields.amount("Estimated cost of all of it")

    def prepare(self) -> None:
        self.initial = {"feet": self.target.feet, "cost": self.target.cost}

    def perform(self, feet: Decimal, cost: Decimal) -> str:
        requests.give_estimate(self.target, feet, cost, **self.dated)
        return "The estimate is recorded."


def _percent(label: str) -> forms.DecimalField:
    return fields.quantity(f"{label}, %", max_value=100)


class _FileStudy(ExtensionJob):
    title = "File a feasibility study"
    group = _PREPARE
    explanation = "Each figure is a year's cost, as a percentage of the net construction cost."

    operation = _percent("Operation and maintenance")
    taxes = _percent("Taxes")
    depreciation = _percent("Depreciation")
    rate_of_return = _percent("Return on rate base")
    basis = fields.reason("Where the figures come from", required=False)

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        lacks_one = target.annual_rate is not None and not target.studies.exists()
        return target.stage in (Stage.ESTIMATED, Stage.DRAWN_UP) or lacks_one

    def perform(self, basis: str, **percents: Decimal) -> str:
        study = FeasibilityStudy(basis=basis, **{name: p / 100 for name, p in percents.items()})
        requests.record_study(self.target, study, **self.dated)
        return "The study is filed."


class _DrawUp(ExtensionJob):
    title = "Draw up the agreement"
    stages = (Stage.ESTIMATED, Stage.DRAWN_UP)
    explanation = "Each end-use customer must be offered a monthly payment in place of a deposit."

    paying_monthly = forms.ModelMultipleChoiceField(
        Participant.objects.none(),
        label="Who chose to pay monthly",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    special_terms = fields.reason("Special terms, where recovery is at risk", required=False)
    deposit = fields.amount("Whole deposit under those terms", required=False)
    no_refunds = fields.tick("Under those terms, later taps refund nothing")

    def prepare(self) -> None:
        self.offer("paying_monthly", self.target.applicants.filter(is_end_user=True))

    def sections(self) -> list[Section]:
        return [sections.summary(self.target)]

    def perform(
        self,
        paying_monthly: QuerySet[Participant],
        special_terms: str,
        deposit: Decimal | None,
        no_refunds: bool,
    ) -> str:
        is_special = special_terms or deposit is not None or no_refunds
        special = agreements.SpecialTerms(special_terms, deposit, not no_refunds)
        agreements.draw_up(
            self.target,
            paying_monthly=list(paying_monthly),
            special=special if is_special else None,
            **self.dated,
        )
        return "The agreement is ready to print and sign."


class RecordSignature(ParticipantJob):
    title = "Record a signature"
    stages = (Stage.DRAWN_UP,)

    owner = fields.text("Signed by")
    is_owner = fields.tick("This person owns the premises")
    day = fields.day("Signed on")

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return extension.applicants.filter(signed_date=None)

    def prepare(self) -> None:
        super().prepare()
        self.start_today("day")

    def perform(self, who: Participant, owner: str, is_owner: bool, day: date) -> str:
        if not is_owner:
            raise Refusal("The agreement must be signed by the owner of the premises.")
        extension = agreements.record_signature(who, owner=owner, day=day, **self.dated)
        return "All have signed." if extension.agreed_date else "Others have still to sign."


class AgreeMeterLocation(ParticipantJob):
    title = "Agree a meter location"
    group, stages = _PREPARE, UNBUILT

    location = fields.text("Meter and point of delivery", 300)

    def perform(self, who: Participant, location: str) -> str:
        agreements.agree_meter_location(who, location, **self.dated)
        return "The location is recorded."


class _OrderConstruction(ExtensionJob):
    title = "Order construction"
    stages = (Stage.AGREED,)

    winter_decision = fields.reason(
        "Decision to build in winter",
        required=False,
        help_text="Who decided, and why. Without one, the order waits out the winter months.",
    )

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        return super().applies_to(target) and not (target.order and target.order.is_open)

    def sections(self) -> list[Section]:
        return [*sections.obstacles(self.target), sections.summary(self.target)]

    def perform(self, winter_decision: str) -> Done:
        order = agreements.order_main(self.target, winter_decision=winter_decision, **self.stamp)
        return raised(order)


class Withdraw(ExtensionJob):
    title = "Withdraw"
    stages = UNBUILT
    explanation = "Its order is cancelled, and whatever was deposited is due back."

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        agreements.withdraw_extension(self.target, reason=reason, **self.stamp)
        return "The extension is withdrawn."


JOBS = (
    _GiveEstimate,
    _DrawUp,
    RecordSignature,
    _OrderConstruction,
    _AddApplicant,
    RecordRefusal,
    _FileStudy,
    AgreeMeterLocation,
    Withdraw,
)
