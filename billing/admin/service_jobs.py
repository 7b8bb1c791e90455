"""Jobs that start, stop and bill an account's service."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin import terms
from accounts.admin.base import AccountJob, AccountNumberField, NewMeterFields
from accounts.admin.jobs import EnterRead
from accounts.admin.opening import customer_from
from accounts.models import Account
from accounts.operations.reads import NewRead
from accounts.queries import meters_on_site
from accounts.rules.reads import ReadType
from billing.operations import corrections, service
from billing.operations.runs import bill_account
from billing.queries.balances import billed_until, has_had_last_bill
from billing.rules.findings import HOLDS_THE_BILL
from common.db.choices import choices_of
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import page_url
from tariffs.book import CustomerClass

_READ = "read_"


def bill_and_report(account: Account, *, today: date, actor: str) -> str:
    return report_bills(account, bill_account(account, today=today, actor=actor))


def report_bills(account: Account, bills: list[int]) -> str:
    issued = f"Issued bill {', '.join(map(str, bills))}." if bills else ""
    held = account.exceptions.filter(closed_date=None, problem__in=HOLDS_THE_BILL).first()
    return f"{issued} Held: {held.reason}" if held else issued or "No period is ready to bill."


class BillNow(AccountJob[Any]):
    title = "Bill now"
    permission = "billing.add_billrun"
    explanation = "Issues, dated today, a bill for each of this account's periods that has ended."

    @classmethod
    def applies_to(cls, target: Any) -> bool:
        return not has_had_last_bill(getattr(target, "account", target))

    def perform(self) -> str:
        return bill_and_report(self.account, today=self.today, actor=self.actor)


class _ChangeTerms(terms.ChangeTerms):
    def usual_start_date(self) -> date:
        return billed_until(self.account)


class _WithReads(AccountJob[Account]):
    """Has a field for the actual read of each meter that the account has, or left with."""

    permission = "accounts.change_account"
    group = "Service"

    def prepare(self) -> None:
        meters = meters_on_site(self.account)
        self._meters = {f"{_READ}{meter.pk}": meter.number for meter in meters}
        for name, number in self._meters.items():
            self.fields[name] = fields.quantity(
                f"Actual read of meter {number}",
                required=False,
                help_text="If blank, the day's read on record, or an estimate where allowed.",
            )
        if self._meters:
            self.fields["actual_requested"] = fields.tick("The customer asked for an actual read")
        self.initial = {"day": self.today}

    def read_options(self) -> dict[str, Any]:
        values = self.cleaned_data
        reads = {n: values[name] for name, n in self._meters.items() if values[name] is not None}
        return {"reads": reads, "actual_requested": values.get("actual_requested", False)}


class _StopService(_WithReads):
    title = "Stop service without a visit"
    explanation = "Bills already issued for later days are cancelled or corrected."

    day = fields.day("Stop date")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.end_date is None

    def perform(self, day: date, **_: Any) -> str:
        account = service.stop_service(
            self.account, day, actor=self.actor, today=self.today, **self.read_options()
        )
        if has_had_last_bill(account):
            return f"Service stopped on {day}. Nothing is left to bill."
        return f"Service stopped on {day}. The next run issues the final bill."


class _StartNextOccupant(_WithReads):
    title = "Start service for the next occupant"
    permission = "accounts.add_account"

    day = fields.day("Start date")
    name = fields.text("Name", required=False)
    same_customer_as = AccountNumberField(
        label="Or another account of the same customer", required=False
    )
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    similar_use = fields.tick("Will use gas much as the last occupant did", initial=True)
    never_applied = fields.tick(
        "Moved in without applying", help_text="Give the day they moved in as the start date."
    )

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        followed = target.premises.accounts.filter(pk__gt=target.pk).exists()
        return target.end_date is not None and not followed

    def prepare(self) -> None:
        super().prepare()
        self.initial["customer_class"] = self.account.customer_class

    def perform(self, day: date, customer_class: str, **values: Any) -> Done:
        account = service.start_service_after(
            self.account,
            customer_from(values),
            day,
            customer_class=CustomerClass(customer_class),
            similar_use=values["similar_use"],
            never_applied=values["never_applied"],
            actor=self.actor,
            today=self.today,
            **self.read_options(),
        )
        return Done(f"Opened account {account.number}.", page_url(account))


class _ExchangeMeter(NewMeterFields, AccountJob[Account]):
    title = "Exchange the meter"
    permission = "accounts.change_meter"
    group = "Service"
    field_order = ("meter", "day", "last_read")

    meter = forms.ChoiceField(label="Old meter")
    day = fields.day("Date")
    last_read = fields.quantity("Old meter's last read")
    reason = fields.reason()

    applies_to = EnterRead.applies_to

    def prepare(self) -> None:
        self.offer_meters()
        self.initial = {"day": self.today}

    def perform(self, meter: str, day: date, last_read: Decimal, reason: str, **_: Any) -> str:
        removal = NewRead(self.meters[meter], day, last_read, ReadType.CHECK)
        why = corrections.Why(reason=reason, actor=self.actor, today=self.today)
        result = corrections.exchange_by_hand(self.account, removal, self.described_meter(), why)
        return f"The meter is exchanged. {result}"


JOBS = (BillNow, _ChangeTerms, _ExchangeMeter, _StopService, _StartNextOccupant)
