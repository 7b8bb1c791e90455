"""Making, amending and ending an agreement."""

from datetime import date
from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField
from accounts.models import Account
from accounts.queries import ByNumber
from common.db.choices import choices_of
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.jobs import Done, Job
from common.staff.sections import page_url
from supply.admin.transportation.base import AgreementJob
from supply.models import Supplier, TransportAgreement
from supply.operations.transportation import endings
from supply.operations.transportation.agreements import (
    Application,
    Particulars,
    amend_agreement,
    make_agreement,
)
from supply.queries.transportation.agreements import is_wound_up
from supply.rules.transportation.agreements import TERM_LIMITS, Assurances, Service, Side


def _agreed(name: str, label: str) -> forms.IntegerField:
    least, most = TERM_LIMITS[name]
    return forms.IntegerField(label=label, min_value=least, max_value=most, required=False)


class _ParticularFields(forms.Form):
    service = forms.TypedChoiceField(choices=choices_of(Service), coerce=Service)
    capacity = fields.quantity(
        "Capacity for each day",
        required=False,
        help_text="Firm service only. In the tariff's unit.",
    )
    delivery_point = fields.text("Delivery point")
    supplier = forms.ModelChoiceField(Supplier.objects.order_by("name"), required=False)


class MakeAgreement(_ParticularFields, Job[None]):
    title = "Make an agreement"
    permission = "supply.add_transportagreement"
    explanation = "The account moves to the transportation schedule on the first day."

    account = AccountNumberField(label="Account number")
    start_date = fields.day("First day")
    monthly_balancing = fields.tick("The customer chooses monthly balancing")
    same_location = fields.text(
        "The customer's other accounts at this location",
        1000,
        required=False,
        help_text="Their use counts too. Put commas between the numbers.",
    )
    expected_use = fields.quantity(
        "Expected use in a year", required=False, help_text="If under a year is on record."
    )
    signed = fields.tick("A written agreement is signed, and warrants title to the gas")
    primary_firm = fields.tick("Supply is arranged on a primary firm basis")
    quality = fields.tick("The gas is of acceptable quality")
    metering = fields.tick("The metering and monitoring are arranged")
    guidelines = fields.tick("The customer qualifies under the commission's guidelines")
    capacity_available = fields.tick("The company accepts the delivery point, and has the capacity")
    term_months = _agreed("term_months", "Months of the first term")
    renewal_months = _agreed("renewal_months", "Months of each renewal")
    notice_days = _agreed("notice_days", "Days of notice")

    def fieldsets(self) -> list[Fieldset]:
        service = ("account", "start_date", *Particulars._fields, "monthly_balancing")
        eligibility = ("same_location", "expected_use", *Assurances._fields)
        return [
            Fieldset("Service", [self[name] for name in service]),
            Fieldset("Eligibility", [self[name] for name in eligibility]),
            Fieldset("If not the tariff's term", [self[name] for name in TERM_LIMITS], folds=True),
        ]

    def perform(self, same_location: str, **values: Any) -> Done:
        numbers = [each.strip() for each in same_location.split(",") if each.strip()]
        found = ByNumber(Account.objects.all(), numbers)
        new = Application(
            particulars=Particulars(*map(values.pop, Particulars._fields)),
            assurances=Assurances(*map(values.pop, Assurances._fields)),
            same_location=[found.get(number) for number in numbers],
            **values,
        )
        agreement = make_agreement(new, actor=self.actor, today=new.account.utility.today())
        return Done(f"Transportation starts on {new.start_date}.", page_url(agreement))


class TakeOff(Job[None]):
    title = "Take an account off transportation"
    permission = "supply.change_transportagreement"
    explanation = "Its agreement, if it has one, ends that day without the usual notice."

    account = AccountNumberField(label="Account number")
    end = fields.day("First day without transportation")
    reason = fields.reason(help_text="The customer reads this.")

    def perform(self, account: Account, end: date, reason: str) -> Done:
        today = account.utility.today()
        endings.leave_transportation(account, end, reason=reason, actor=self.actor, today=today)
        return Done(f"Transportation ends on {end}.", page_url(account))


class Amend(_ParticularFields, AgreementJob):
    title = "Amend the service"
    group = "Agreement"

    reason = fields.reason()

    def prepare(self) -> None:
        self.offer("supplier", self.target.utility.suppliers.order_by("name"))
        self.initial.update({name: getattr(self.target, name) for name in Particulars._fields})

    def perform(self, reason: str, **values: Any) -> str:
        amend_agreement(self.target, Particulars(**values), reason=reason, actor=self.actor)
        return "The agreement is amended."


class RecordNotice(AgreementJob):
    title = "Record notice to end"
    group = "Agreement"
    explanation = "It ends with the first term for which the notice is in time. A letter says when."

    side = forms.TypedChoiceField(label="From the", choices=choices_of(Side), coerce=Side)
    written_on = fields.day("Date of the written notice")

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.end_date is None

    def prepare(self) -> None:
        self.start_today("written_on")

    def perform(self, side: Side, written_on: date) -> str:
        end = endings.give_notice_to_end(self.target, side, written_on, **self.dated)
        return f"The agreement ends on {end}."


class _End(AgreementJob):
    title = "End on another day"
    group = "Agreement"
    explanation = (
        "As the two sides agree, or because the service harms the company's system. "
        "Ending it on its first day cancels an agreement that was made by mistake."
    )

    end = fields.day("First day without transportation")
    reason = fields.reason(help_text="The customer reads this.")

    def perform(self, end: date, reason: str) -> str:
        endings.end_agreement(self.target, end, reason=reason, **self.dated)
        return f"The agreement ends on {end}."


class _Keep(AgreementJob):
    title = "Withdraw the end"
    group = "Agreement"

    reason = fields.reason(help_text="The customer reads this.")

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.end_date is not None and not is_wound_up(target)

    def perform(self, reason: str) -> str:
        endings.keep_agreement(self.target, reason=reason, **self.dated)
        return "The agreement goes on."


class _Terminate(AgreementJob):
    title = "Terminate for imbalance"
    group = "Agreement"
    explanation = (
        "This sends a notice of disconnection and opens a case. "
        "The agreement ends only if the gas is then lawfully shut off."
    )

    reason = fields.reason("What the customer failed to do", help_text="The customer reads this.")

    def perform(self, reason: str) -> str:
        case = endings.terminate_for_imbalance(self.target, reason=reason, **self.dated)
        return f"Notice is given. It allows a shut-off from {case.notice.earliest_date}."


JOBS = (Amend, RecordNotice, _End, _Keep, _Terminate)
