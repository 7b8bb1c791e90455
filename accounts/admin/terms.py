"""Changing an account's schedules and their inputs."""

from datetime import date
from typing import Any

from django import forms
from django.utils.html import format_html

from accounts.admin.base import AccountJob
from accounts.models import Account
from accounts.operations.amendments import change_by_hand, end_by_hand
from accounts.operations.schedules import Terms
from accounts.queries import in_force_on
from common.staff import fields
from tariffs.book import Input, InputType
from tariffs.book.reserved import Reserved

_INPUT = "input_"


class ChangeTerms(AccountJob[Account]):
    title = "Change schedule or inputs"
    permission = "accounts.change_account"
    group = "Service"
    explanation = (
        "A date inside a billing period splits it by days. Issued bills stay as they are until "
        "they are rebilled. A price left blank comes from the published series."
    )

    schedule = forms.ChoiceField()
    start_date = fields.day("From")
    supplier = fields.text("Supplier", 64, required=False)
    negotiated = fields.text(
        "Negotiated rates", required=False, help_text="By line, as in customer=5.00 delivery.1=0.12"
    )

    def prepare(self) -> None:
        book = self.account.utility.book
        self.offer("schedule", [(code, each[-1].title) for code, each in book.schedules.items()])
        for name, spec in book.inputs.items():
            if not spec.published_only:
                self.fields[_INPUT + name] = input_field(spec)
        self.fields["reason"] = fields.reason()
        self.initial = {"start_date": self.usual_start_date()}
        spans = self.account.spans.order_by("service")
        in_force = spans.filter(in_force_on(max(self.today, self.account.start_date))).first()
        is_reserved = in_force is not None and in_force.schedule in book.reserved
        if span := in_force if is_reserved else spans.filter(end_date=None).first():
            rates = " ".join(f"{code}={rate}" for code, rate in span.negotiated.items())
            self.initial.update(schedule=span.schedule, supplier=span.supplier, negotiated=rates)
            self.initial.update({_INPUT + k: str(v).lower() for k, v in span.inputs.items()})
            self._leave_blank(book.reserved_under(span.schedule))

    def _leave_blank(self, reserved: Reserved) -> None:
        """What is reserved may differ from day to day, so no one value can be offered."""
        kept = reserved.kept_inputs(self.account.utility.book.inputs)
        jobs = {_INPUT + name: reserved.inputs[name] for name in kept}
        others = {"supplier": reserved.supplier, "negotiated": reserved.negotiated}
        for name, job in {**jobs, **others}.items():
            if job and self.initial.pop(name, None) is not None:
                self.fields[name].help_text = format_html(
                    "Left blank, it stays as it is. To change it, use “{}”.", job
                )

    def usual_start_date(self) -> date:
        return self.today

    def perform(self, schedule: str, start_date: date, reason: str, **values: Any) -> str:
        pairs = (each.partition("=") for each in values.pop("negotiated").split())
        terms = Terms(
            schedule=schedule,
            supplier=values.pop("supplier"),
            negotiated={code: rate for code, _, rate in pairs},
            inputs={k.removeprefix(_INPUT): v for k, v in values.items() if v not in ("", None)},
        )
        change_by_hand(self.account, terms, start_date=start_date, actor=self.actor, reason=reason)
        return f"The new terms apply from {start_date}."


class DropSchedule(AccountJob[Account]):
    title = "Drop one of its schedules"
    permission = "accounts.change_account"
    group = "Service"

    service = forms.ChoiceField(label="Schedule")
    end_date = fields.day("From")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.spans.filter(end_date=None).count() > 1

    def prepare(self) -> None:
        spans = self.account.spans.filter(end_date=None)
        self.offer("service", list(spans.values_list("service", "schedule")))

    def perform(self, service: str, end_date: date, reason: str) -> str:
        end_by_hand(self.account, service, end_date=end_date, actor=self.actor, reason=reason)
        return "Dropped."


def input_field(spec: Input) -> forms.Field:
    if spec.type is InputType.FLAG:
        choices = [("true", "Yes"), ("false", "No")]
    elif spec.type is InputType.CHOICE:
        choices = [(option, option) for option in spec.options]
    else:
        return fields.rate(spec.label, required=False, help_text=spec.unit)
    return forms.ChoiceField(label=spec.label, choices=[("", ""), *choices], required=False)
