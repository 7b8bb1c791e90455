"""Taking an application for service."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.utils.html import format_html_join
from django.utils.safestring import mark_safe

from accounts.admin.base import AccountNumberField
from accounts.admin.opening import schedule_choices
from accounts.admin.terms import input_field
from accounts.models import Account, Customer, Cycle
from accounts.queries import latest_account
from billing.queries.balances import debts_of
from common.db.choices import choices_of
from common.money import NO_MONEY
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.jobs import Done
from common.staff.sections import Grid, Notice, Section, badge, link, money, page_url
from orders.admin.base import TimedJob
from orders.models import Application
from orders.operations.applications import apply_for_service
from orders.queries.applications import namesakes
from tariffs.book import CustomerClass
from tariffs.models import Utility
from tariffs.queries import Utilities

_Target = TypeVar("_Target")

_NOBODY = "nobody"
_CONTACTS = ("name", "email", "phone", "mailing_address")
_TICKS = ("needs_line", "temporary", "is_owner")


def decision(application: Application) -> Done:
    if application.status == Application.Status.REFUSED:
        return Done("The application is refused for now.", page_url(application), messages.WARNING)
    return Done("The application is accepted, and its orders are raised.", page_url(application))


def namesakes_grid(customers: Iterable[Customer], utilities: Iterable[Utility]) -> Grid:
    def row(customer: Customer) -> tuple[object, ...]:
        accounts = customer.accounts.select_related("premises").order_by("pk")
        places = ((link(each, each.number), each.premises.address) for each in accounts)
        debts = (sum(debts_of(customer, u, u.today()).values(), NO_MONEY) for u in utilities)
        owed = ((badge(money(debt), "bad"),) for debt in debts if debt)
        return (
            customer.name,
            format_html_join(mark_safe("<br>"), "{}, {}", places),
            customer.phone,
            customer.email,
            format_html_join(" ", "{}", owed),
        )

    headers = ("Name", "Accounts", "Phone", "E-mail", "Past due or written off>")
    return Grid("Customers with the same name", headers, [row(each) for each in customers])


class Applying(TimedJob[_Target]):
    permission = "orders.add_application"

    name = fields.text("Name", required=False)
    same_customer_as = AccountNumberField(
        label="Or an account that they have, or had", required=False
    )
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    mailing_address = fields.text("Mailing address", 300, required=False)
    is_owner = fields.tick("Owns the premises")

    schedule = forms.ChoiceField()
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    wanted_date = fields.day("Wanted from")
    short_notice = fields.tick("The company agrees to less notice than the tariff asks for")
    temporary = fields.tick("Temporary service")

    def ask_about(self, utilities: Iterable[Utility]) -> None:
        """Adds each book's inputs, and a question if the name that was sent is a customer's."""
        self._utilities = list(utilities)
        for utility in self._utilities:
            for name, spec in utility.book.inputs.items():
                if not spec.type.can_be_published:
                    self.fields[f"{utility.code}:{name}"] = input_field(spec)
        name = "" if self["same_customer_as"].data else self["name"].data or ""
        found = namesakes(Application(name=name)) if name.strip() and "\0" not in name else ()
        self._namesakes = {str(customer.pk): customer for customer in found}
        if self._namesakes:
            known = [(key, _describe(customer)) for key, customer in self._namesakes.items()]
            self.fields["namesake"] = forms.ChoiceField(
                label="Is the applicant one of these customers?",
                choices=[*known, (_NOBODY, "No, somebody else")],
                widget=forms.RadioSelect,
                error_messages={"required": "Ask the applicant, and choose one."},
            )

    def ask_like(self, account: Account, *, usual_schedule: str) -> None:
        """For an application to the account's own utility."""
        utility = account.utility
        schedules = [(code, each[-1].title) for code, each in utility.book.schedules.items()]
        self.fields["schedule"].required = False
        self.offer("schedule", [("", usual_schedule), *schedules])
        self.initial = {"customer_class": account.customer_class}
        self.ask_about([utility])

    def fieldsets(self) -> Iterator[Fieldset]:
        applicant = ("namesake", "name", "same_customer_as", *_CONTACTS[1:], "is_owner")
        yield Fieldset("Applicant", self._present(*applicant))
        yield from self.premises_fieldsets()
        yield from self.service_fieldsets()

    def premises_fieldsets(self) -> Iterator[Fieldset]:
        yield Fieldset("Premises", self._present("address", "county", "cycle", "needs_line"))

    def service_fieldsets(self) -> Iterator[Fieldset]:
        service = ("schedule", "customer_class", "wanted_date", "short_notice", "temporary")
        yield Fieldset("Service", self._present(*service))
        for utility in self._utilities:
            inputs = self._present(*(f"{utility.code}:{name}" for name in utility.book.inputs))
            yield Fieldset(f"Inputs for {utility.name}", inputs, folds=True)

    def sections(self) -> Iterator[Section]:
        yield namesakes_grid(self._namesakes.values(), self._utilities)

    def apply(self, utility: Utility, **premises: Any) -> Done:
        application = self.application(utility, **premises)
        short_notice = self.cleaned_data["short_notice"]
        return decision(apply_for_service(application, short_notice=short_notice, **self.stamp))

    def application(self, utility: Utility, **premises: Any) -> Application:
        values = self.cleaned_data
        other = values["same_customer_as"]
        if bool(values["name"]) == bool(other):
            raise Refusal("Give either the applicant's name or one of their accounts.")
        inputs = {name: values.get(f"{utility.code}:{name}") for name in utility.book.inputs}
        application = Application(
            utility=utility,
            customer=other.customer if other else self._namesakes.get(values.get("namesake", "")),
            customer_class=values["customer_class"],
            wanted_date=values["wanted_date"],
            inputs={name: str(value) for name, value in inputs.items() if value not in (None, "")},
            **{name: values[name] for name in (*_CONTACTS, *_TICKS) if name in values},
            **premises,
        )
        if application.inputs and not application.schedule:
            raise Refusal("Choose the schedule that these inputs go with.")
        return application

    def _present(self, *names: str) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]


def _describe(customer: Customer) -> str:
    account = customer.accounts.order_by("pk").last()
    where = account.premises.address if account else customer.mailing_address
    return f"Yes: {customer}, of {where or 'no known address'}"


class TakeApplication(Applying[None]):
    title = "Take an application for new premises"
    explanation = "If the premises have had service before, start from the last account there."

    address = fields.text("Service address", 300)
    county = fields.text("County", 64, required=False)
    cycle = forms.ModelChoiceField(Cycle.objects.select_related("utility"), required=False)
    needs_line = fields.tick("A service line has to be laid")

    def prepare(self) -> None:
        self._known = Utilities()
        self.offer("schedule", [("", "Choose one"), *schedule_choices(self._known)])
        self.ask_about(self._known.by_id.values())

    def perform(
        self, schedule: str, address: str, county: str, cycle: Cycle | None, **_: Any
    ) -> Done:
        code, schedule = schedule.split()
        utility = self._known.named(code)
        return self.apply(utility, schedule=schedule, address=address, county=county, cycle=cycle)


class ApplyForNextOccupant(Applying[Account]):
    title = "Apply for the next occupant"
    group = "Field work"
    explanation = "This raises a transfer if the gas is on, and a turn-on if it is not."

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return latest_account(target.premises) == target

    def prepare(self) -> None:
        self.ask_like(self.target, usual_schedule="The same as this account's")

    def sections(self) -> Iterator[Section]:
        premises = self.target.premises
        yield Notice(f"For {premises}, where the gas is {premises.get_gas_display().lower()}.")
        yield from super().sections()

    def perform(self, schedule: str, **_: Any) -> Done:
        return self.apply(self.target.utility, schedule=schedule, premises=self.target.premises)
