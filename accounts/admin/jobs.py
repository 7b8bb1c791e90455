"""Jobs that change an account's details, terms and reads."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.html import format_html

from accounts.admin.base import AccountJob, AccountNumberField, NewMeterFields
from accounts.models import Account, Customer, Cycle, Premises, Route
from accounts.operations import details
from accounts.operations.amendments import change_by_hand, end_by_hand, open_by_hand
from accounts.operations.meters import set_meter
from accounts.operations.opening import NewAccount, unused_account_number
from accounts.operations.reads import NewRead, record_read
from accounts.operations.schedules import Terms
from accounts.queries import in_force_on
from accounts.rules.reads import ReadType
from common.db.choices import choices_of
from common.outcomes import Stored
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job, unchanged
from common.staff.sections import page_url
from tariffs.book import CustomerClass, Input, InputType
from tariffs.book.reserved import Reserved
from tariffs.queries import Utilities

_INPUT = "input_"


class OpenAccount(NewMeterFields, Job[None]):
    title = "Open an account where gas already flows"
    permission = "accounts.add_account"
    explanation = (
        "For a service that is flowing but is not yet in the system. No crew is sent. If the gas "
        "has to be turned on, take an application instead. For a new occupant of known premises, "
        "start from the last account there."
    )
    field_order = (
        *("schedule", "customer_class", "name", "same_customer_as", "address", "email", "phone"),
        *("number", "start_date", "cycle", "unmetered_usage"),
    )

    schedule = forms.ChoiceField()
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    name = fields.text("Customer's name", required=False)
    same_customer_as = AccountNumberField(
        label="Or another account of the same customer", required=False
    )
    address = fields.text("Service address", 300)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    number = fields.text("Account number", 64, required=False, help_text="Made up if blank.")
    start_date = fields.day("Start date")
    cycle = forms.ModelChoiceField(Cycle.objects.select_related("utility"), required=False)
    unmetered_usage = fields.quantity(
        "Unmetered: a month's fixed usage", required=False, help_text="Leave the meter blank."
    )

    @classmethod
    def slug(cls) -> str:
        return "open-an-account"

    def prepare(self) -> None:
        self._utilities = Utilities()
        self.fields["new_meter"].required = self.fields["start_read"].required = False
        self.offer("schedule", [("", "Choose one"), *schedule_choices(self._utilities)])

    def perform(self, schedule: str, cycle: Cycle | None, **values: Any) -> Done:
        code, schedule = schedule.split()
        utility = self._utilities.named(code)
        if values["start_read"] is not None and not values["new_meter"]:
            raise Refusal("Enter the new meter's number.")
        if cycle and cycle.utility != utility:
            raise Refusal(f"Cycle {cycle} belongs to another utility.")
        new = NewAccount(
            number=values["number"] or unused_account_number(),
            utility=utility,
            customer=customer_from(values),
            premises=Premises(address=values["address"]),
            customer_class=CustomerClass(values["customer_class"]),
            start_date=values["start_date"],
            terms=Terms(schedule=schedule),
            meter=self.described_meter() if values["new_meter"] else None,
            unmetered_usage=values["unmetered_usage"],
            cycle=cycle.code if cycle else "",
        )
        account = self.open(new)
        message = f"Opened account {account.number}. Set any inputs of its schedule under Service."
        return Done(message, page_url(account))

    def open(self, new: NewAccount) -> Account:
        return open_by_hand(new, actor=self.actor)


def schedule_choices(utilities: Utilities) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Grouped by utility. A value is the utility's code and the schedule's."""
    for utility in utilities.by_id.values():
        schedules = utility.book.schedules.items()
        yield utility.name, [(f"{utility.code} {code}", each[-1].title) for code, each in schedules]


def customer_from(values: dict[str, Any]) -> Customer:
    if bool(values["name"]) == bool(values["same_customer_as"]):
        raise Refusal("Give either the customer's name or another of their accounts.")
    if other := values["same_customer_as"]:
        if values["email"] or values["phone"]:
            raise Refusal("That customer's e-mail and phone are kept. Leave them blank here.")
        return other.customer  # type: ignore[no-any-return]
    return Customer(name=values["name"], email=values["email"], phone=values["phone"])


class EnterRead(AccountJob[Account]):
    title = "Enter a read"
    permission = "accounts.add_read"

    meter = forms.ChoiceField()
    day = fields.day("Date")
    value = fields.quantity("Read")
    type = forms.ChoiceField(choices=choices_of(ReadType))

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.installations.filter(end_date=None).exists()

    def prepare(self) -> None:
        self.offer_meters()
        self.initial = {"day": self.today}

    def perform(self, meter: str, day: date, value: Decimal, type: str) -> Done | str:
        read = NewRead(self.meters[meter], day, value, ReadType(type))
        stored = record_read(read, actor=self.actor, now=timezone.now(), even_if_voided=True)
        if stored is Stored.ALREADY_THERE:
            return unchanged("That read was on record already.")
        return "The read is recorded."


class EditDetails(AccountJob[Account]):
    title = "Edit details"
    permission = "accounts.change_account"
    group = "Service"
    explanation = "Name and contact details belong to the customer, across all their accounts."

    name = fields.text("Name")
    mailing_address = fields.text("Mailing address", 300, required=False)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    paperless = fields.tick("Send bills by e-mail only")
    address = fields.text("Service address", 300)
    county = fields.text("County", 64, required=False)
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    cycle = forms.ModelChoiceField(Cycle.objects.none(), required=False)
    route = forms.ModelChoiceField(Route.objects.none(), required=False)
    route_order = forms.IntegerField(label="Place on the route", min_value=0, max_value=10**9)
    weather_station = fields.text("Weather station", 64, required=False)
    unmetered_usage = fields.quantity("A month's fixed usage")
    reason = fields.reason(required=False)

    def prepare(self) -> None:
        account = self.account
        self.offer("cycle", account.utility.cycles.all())
        self.offer("route", account.utility.routes.all())
        if account.unmetered_usage is None:
            del self.fields["unmetered_usage"]
        for record, names in (
            (account.customer, details.CUSTOMER_FIELDS),
            (account.premises, details.PREMISES_FIELDS),
            (account, details.ACCOUNT_FIELDS),
        ):
            self.initial.update({name: getattr(record, name) for name in names})

    def perform(self, reason: str, **changes: Any) -> str:
        details.change_details(self.account, changes, actor=self.actor, reason=reason)
        return "Saved."


class JoinCustomer(AccountJob[Account]):
    title = "Link to another account's customer"
    permission = "accounts.change_account"
    group = "Service"
    explanation = "For one owner's locations. This account takes the other's name and contacts."

    other = AccountNumberField(label="The other account")
    reason = fields.reason()

    def perform(self, other: Account, reason: str) -> str:
        details.join_customers(self.account, other, actor=self.actor, reason=reason)
        return f"This account now belongs to {other.customer}."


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


def input_field(spec: Input) -> forms.Field:
    if spec.type is InputType.FLAG:
        choices = [("true", "Yes"), ("false", "No")]
    elif spec.type is InputType.CHOICE:
        choices = [(option, option) for option in spec.options]
    else:
        return fields.rate(spec.label, required=False, help_text=spec.unit)
    return forms.ChoiceField(label=spec.label, choices=[("", ""), *choices], required=False)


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


class AddMeter(NewMeterFields, AccountJob[Account]):
    title = "Add a meter"
    permission = "accounts.change_meter"
    group = "Service"

    day = fields.day("Date set")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        book, spans = target.utility.book, target.spans.filter(end_date=None)
        several = all(book.nearest_schedule(s.schedule, s.start_date).several_meters for s in spans)
        has_room = several or not target.installations.filter(end_date=None).exists()
        return has_room and bool(spans) and not target.end_date and target.unmetered_usage is None

    def perform(self, day: date, **_: Any) -> str:
        self.refuse_future(day)
        set_meter(self.account, self.described_meter(), day=day, actor=self.actor)
        return "The meter is set."
