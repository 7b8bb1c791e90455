"""Each account's figures: what it needs, what it is authorized, and what it used."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from billing.documents.wording import gas
from common.numbers import ZERO
from common.outcomes import only
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge, list_url, page_url, show
from common.units import Unit
from orders.admin.base import DatedJob
from supply.admin.curtailment.base import account_numbered
from supply.documents.curtailment import workings
from supply.models import AuthorizedVolume, CurtailedUse, DailyRequirement
from supply.operations.curtailment import requirements
from supply.operations.curtailment.use import correct_use
from tariffs.queries import latest_today, utilities


class _ByAccountAdmin(RecordAdmin):
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"

    @admin.display(description="")
    def state(self, record: DailyRequirement | CurtailedUse) -> str:
        return badge("Withdrawn") if record.withdrawn else ""


class _StateRequirement(Job[None]):
    title = "State a daily requirement"
    permission = "supply.add_dailyrequirement"
    explanation = "A curtailment that is in force takes it into account when it is next revised."

    account = fields.text("Account number", 64)
    start_date = fields.day("From")
    unit = forms.TypedChoiceField(coerce=Unit)
    total = fields.quantity("Total for a day")
    boiler_fuel = fields.quantity("Of which boiler fuel", initial=ZERO)
    plant_protection = fields.quantity("Of which plant protection", initial=ZERO)
    own_gas = fields.quantity(
        "Of which its own gas",
        required=False,
        help_text="For a transportation customer with no nomination. If blank, all of it.",
    )

    def prepare(self) -> None:
        units = {plan.unit for each in utilities() for plan in each.book.curtailment}
        self.offer("unit", [(unit.value, unit.label) for unit in sorted(units)])
        self.initial = {"start_date": latest_today()}

    def perform(self, account: str, start_date: date, **figures: Any) -> Done:
        new = requirements.NewRequirement(account_numbered(account), start_date, **figures)
        only(requirements.state_requirements([new], actor=self.actor))
        stated = new.account.requirements.get(start_date=start_date, withdrawn="")
        return Done("The requirement is on record.", page_url(stated))


class _WithdrawRequirement(Job[DailyRequirement]):
    title = "Withdraw it"
    permission = "supply.change_dailyrequirement"
    explanation = "For a mistake. The one before it applies again, or else the billed history."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: DailyRequirement) -> bool:
        return not target.withdrawn

    def perform(self, reason: str) -> str:
        requirements.withdraw_requirement(self.target, reason=reason, actor=self.actor)
        return "The requirement is withdrawn."


@admin.register(DailyRequirement)
class DailyRequirementAdmin(_ByAccountAdmin):
    list_display = ("account", "start_date", "needs", "boilers", "protected", "state")
    list_filter = ("account__customer_class",)
    list_select_related = ("account__customer",)
    ordering = ("account__number", "-start_date", "-pk")
    list_jobs = (_StateRequirement,)
    jobs = (_WithdrawRequirement,)

    @admin.display(description="Total for a day")
    def needs(self, record: DailyRequirement) -> str:
        return gas(record.total, record.unit)

    @admin.display(description="Boiler fuel")
    def boilers(self, record: DailyRequirement) -> str:
        return gas(record.boiler_fuel, record.unit)

    @admin.display(description="Plant protection")
    def protected(self, record: DailyRequirement) -> str:
        return gas(record.plant_protection, record.unit)

    def sections(self, request: HttpRequest, record: DailyRequirement) -> Iterator[Section]:
        own_gas = record.own_gas
        yield Details(
            "Daily requirement",
            {
                "Account": record.account,
                "From": record.start_date,
                "Total": self.needs(record),
                "Of which boiler fuel": self.boilers(record),
                "Of which plant protection": self.protected(record),
                "Of which its own gas": None if own_gas is None else gas(own_gas, record.unit),
                "Entered by": record.actor,
                "Withdrawn": record.withdrawn,
            },
        )


@admin.register(AuthorizedVolume)
class AuthorizedVolumeAdmin(_ByAccountAdmin):
    list_display = ("who", "since", "customer_class", "needs", "allowed")
    list_filter = ("customer_class", "basis")
    list_select_related = ("account__customer", "stage__curtailment")
    ordering = ("-stage", "-cut", "pk")

    @admin.display(description="Account")
    def who(self, record: AuthorizedVolume) -> str:
        return str(record.account or "All homes")

    @admin.display(description="From")
    def since(self, record: AuthorizedVolume) -> str:
        return show(record.stage.start_date)

    @admin.display(description="Requirement", ordering="total")
    def needs(self, record: AuthorizedVolume) -> str:
        return gas(Decimal(record.total), record.stage.curtailment.unit)

    @admin.display(description="Authorized", ordering="authorized")
    def allowed(self, record: AuthorizedVolume) -> str:
        unit = record.stage.curtailment.unit
        return gas(Decimal(record.authorized), unit) if record.cut else "Not cut"

    def sections(self, request: HttpRequest, record: AuthorizedVolume) -> Iterator[Section]:
        stage = record.stage
        whose = {"Account": record.account or "All homes", "Under": stage.curtailment}
        yield Details(str(stage), {**whose, **workings(record, stage)})


class _CorrectUse(DatedJob[CurtailedUse]):
    title = "Correct it"
    permission = "supply.change_curtaileduse"
    explanation = (
        "If a notice of termination rests on this overrun and it goes, so does the notice."
    )

    used = fields.quantity("Used", required=False, help_text="Leave it blank to withdraw the day.")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: CurtailedUse) -> bool:
        return not target.withdrawn

    def prepare(self) -> None:
        self.fields["used"].label = f"Used, in {Unit(self.target.curtailment.unit).label}"
        self.initial = {"used": self.target.used}

    def perform(self, used: Decimal | None, reason: str) -> Done:
        correct_use(self.target, used, reason=reason, **self.stamp)
        uses = list_url(CurtailedUse, curtailment=self.target.curtailment_id)
        return Done("The use is corrected.", uses)


@admin.register(CurtailedUse)
class CurtailedUseAdmin(_ByAccountAdmin):
    list_display = ("account", "date", "allowed", "taken", "over", "state")
    list_select_related = ("account__customer", "curtailment")
    ordering = ("-date", "-overrun", "-pk")
    jobs = (_CorrectUse,)

    @admin.display(description="Authorized")
    def allowed(self, record: CurtailedUse) -> str:
        volume = record.authorized
        return "Not cut" if volume is None else gas(Decimal(volume), record.curtailment.unit)

    @admin.display(description="Used", ordering="used")
    def taken(self, record: CurtailedUse) -> str:
        return gas(record.used, record.curtailment.unit)

    @admin.display(description="Overrun", ordering="overrun")
    def over(self, record: CurtailedUse) -> str:
        return badge(gas(record.overrun, record.curtailment.unit), "bad") if record.overrun else ""

    def sections(self, request: HttpRequest, record: CurtailedUse) -> Iterator[Section]:
        yield Details(
            str(record),
            {
                "Account": record.account,
                "Under": record.curtailment,
                "Authorized": self.allowed(record),
                "Used": self.taken(record),
                "Overrun": self.over(record),
                "Entered by": record.actor,
                "Withdrawn": record.withdrawn,
            },
        )
