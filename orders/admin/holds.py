"""Days on which nobody is shut off, on one account or across a utility."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest

from accounts.models import Account
from billing.models import Payment
from billing.queries.balances import live_bills
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, badge, link, page_url, show
from orders.admin.base import Collecting, TimedJob
from orders.admin.standing import standing_card
from orders.models import Hold
from orders.operations import protections
from orders.queries.guard import holds_on
from tariffs.models import Utility
from tariffs.queries import utilities

_ROWS = 13


def _kind_field(*kinds: Hold.Kind) -> forms.ChoiceField:
    choices = [(kind.value, kind.label) for kind in kinds]
    return forms.ChoiceField(choices=choices, initial=kinds[0].value, widget=forms.RadioSelect)


class _HoldFields(forms.Form):
    first_day = fields.day("From", required=False, help_text="If blank, today.")
    last_day = fields.day("Through", required=False, help_text="If blank, until it is lifted.")
    reason = fields.reason(help_text="Other staff see this, so leave out health and income.")

    field_order = ["utility", "kind"]


class PlaceHold(Collecting[Account], _HoldFields):
    title = "Place a hold"
    is_confidential = True
    permission = "orders.add_hold"
    explanation = "It stops a shut-off on any ground that needs notice, and cancels an open order."

    kind = _kind_field(Hold.Kind.STAFF, Hold.Kind.STAY)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.end_date is None

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)

    def perform(self, kind: str, **details: Any) -> str:
        protections.place_hold(self.account, Hold.Kind(kind), **details, **self.stamp)
        return "The hold is placed."


class _HoldEveryone(TimedJob[None], _HoldFields):
    title = "Place a company-wide hold"
    permission = "orders.hold_everyone"
    explanation = (
        "Open orders that it forbids are cancelled at once. Shut-offs for safety, for tampering "
        "and at a customer's request go on."
    )

    utility = forms.ModelChoiceField(utilities())
    kind = _kind_field(Hold.Kind.WEATHER, Hold.Kind.STAY, Hold.Kind.STAFF)

    def perform(self, utility: Utility, kind: str, **details: Any) -> Done:
        hold = protections.place_hold(utility, Hold.Kind(kind), **details, **self.stamp)
        return Done(f"The hold is placed on every account of {utility.name}.", page_url(hold))


class _Lift(Job[Hold]):
    explanation = "It still covers today, so that nobody is shut off on the day that it is lifted."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Hold) -> bool:
        return not target.lifted and not _has_ended(target)

    def sections(self) -> Iterator[Section]:
        yield _details(self.target)

    def perform(self, reason: str) -> str:
        today = self.target.utility.today()
        protections.lift_hold(self.target, reason=reason, actor=self.actor, today=today)
        return "The hold is lifted, from tomorrow."


class Lift(_Lift):
    title = "Lift the hold"
    is_confidential = True
    permission = "orders.change_hold"

    @classmethod
    def applies_to(cls, target: Hold) -> bool:
        return target.account_id is not None and super().applies_to(target)


class _LiftForEveryone(_Lift):
    title = "Lift the company-wide hold"
    permission = _HoldEveryone.permission

    @classmethod
    def applies_to(cls, target: Hold) -> bool:
        return target.account_id is None and super().applies_to(target)


class TakeTenantsPayment(Collecting[Account]):
    title = "Take the tenants' payment"
    permission = "billing.add_payment"
    explanation = "Tenants who pay the current bill keep the gas on, whatever the landlord owes."

    amount = fields.amount("Amount", help_text="At least the current bill.")
    method = forms.ChoiceField(choices=Payment.Method.choices)
    reference = fields.text("Check or receipt number", 64)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.has_tenants and target.end_date is None and live_bills(target).exists()

    def prepare(self) -> None:
        self.initial = {"amount": live_bills(self.account).latest("start_date").total}

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)

    def perform(self, amount: Decimal, **details: Any) -> str:
        hold = protections.take_tenants_payment(self.account, amount, **details, **self.stamp)
        return f"Taken. The landlord's debt cannot shut them off through {hold.last_day}."


def holds_grid(account: Account) -> Grid:
    """Its own, and those company-wide that have not ended."""
    holds = holds_on(account).exclude(account=None, last_day__lt=account.utility.today())
    return Grid(
        "Holds",
        ("Hold", "State", "On", "From", "Through", "Reason"),
        [
            (
                link(hold, hold.get_kind_display()),
                _badge(hold),
                "This account" if hold.account_id else "Every account",
                hold.first_day,
                _last_day(hold),
                hold.reason,
            )
            for hold in holds.select_related("utility__edition").order_by("-pk")[:_ROWS]
        ],
    )


def _has_ended(hold: Hold) -> bool:
    return hold.last_day is not None and hold.last_day < max(hold.utility.today(), hold.first_day)


def _badge(hold: Hold) -> str:
    if _has_ended(hold):
        return badge("Lifted" if hold.lifted else "Ended")
    if hold.first_day > hold.utility.today():
        return badge("To come")
    return badge("Lifted from tomorrow", "warning") if hold.lifted else badge("In force", "active")


def _last_day(hold: Hold) -> date | str:
    return hold.last_day or "Until lifted"


def _covers(hold: Hold) -> Account | str:
    return hold.account or f"Every account of {hold.utility.name}"


def _details(hold: Hold) -> Details:
    return Details(
        hold.get_kind_display(),
        {
            "State": _badge(hold),
            "On": _covers(hold),
            "From": hold.first_day,
            "Through": _last_day(hold),
            "Reason": hold.reason,
            "Placed by": hold.placed_by,
            "Lifted": hold.lifted,
        },
    )


class _ReachFilter(admin.SimpleListFilter):
    title = "reach"
    parameter_name = "reach"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("company", "Company-wide"), ("account", "One account")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        narrowed = {"company": Q(account=None), "account": ~Q(account=None)}
        return queryset.filter(narrowed.get(self.value() or "", Q()))


@admin.register(Hold)
class HoldAdmin(RecordAdmin):
    list_display = ("kind", "state", "on", "first_day", "through", "reason")
    list_filter = (_ReachFilter, "kind", "utility")
    list_select_related = ("account__customer", "utility__edition")
    ordering = (F("last_day").desc(nulls_first=True), "-pk")
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"
    jobs = (Lift, _LiftForEveryone)
    list_jobs = (_HoldEveryone,)

    def state(self, hold: Hold) -> str:
        return _badge(hold)

    def on(self, hold: Hold) -> str:
        return show(_covers(hold))

    @admin.display(ordering="last_day")
    def through(self, hold: Hold) -> str:
        return show(_last_day(hold))

    def sections(self, request: HttpRequest, record: Hold) -> Iterator[Section]:
        yield _details(record)
