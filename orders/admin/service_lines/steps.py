"""Jobs that take a work agreement from its estimate to its payment."""

from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from accounts.models import Account
from billing.admin.money_jobs import Refund, TakePayment
from common.money import CENT, format_money
from common.staff import fields
from common.staff.jobs import Done
from orders.admin.base import DatedJob, raised
from orders.models import WorkAgreement
from orders.operations.service_lines import agreements, billing, estimates
from orders.queries.service_lines import line_terms, reasons_against_building, unpaid
from orders.rules.orders import Status
from orders.rules.service_lines import SPECIAL, UNDER_WAY, UNSIGNED, Stage, Survey, WorkKind

_ESTIMATED = "Estimated. Print the agreement, and record it when it comes back signed."


def _decision(when: str) -> forms.CharField:
    return fields.reason("Decision to go ahead", required=False, help_text=f"Needed {when}.")


class _Step(DatedJob[WorkAgreement]):
    permission = "orders.change_workagreement"


class _Estimate(_Step):
    kinds: ClassVar[tuple[WorkKind, ...]]

    cost = fields.amount("Estimated cost", min_value=CENT)

    @classmethod
    def applies_to(cls, target: WorkAgreement) -> bool:
        return target.kind in cls.kinds and target.stage in UNSIGNED

    def prepare(self) -> None:
        self.initial = {"cost": self.target.estimate, "decision": self.target.decision}


class _EstimateLine(_Estimate):
    title = "Estimate the line"
    kinds = (WorkKind.LINE,)
    explanation = "The applicant pays this sum, whatever the work comes to."

    months = forms.IntegerField(label="Monthly payments", min_value=0, required=False)
    crosses_pavement = fields.tick("The line crosses a paved street or highway")
    decision = _decision("across a paved street")

    def prepare(self) -> None:
        super().prepare()
        line = self.target
        self.initial.update(months=line.months or None, crosses_pavement=bool(line.findings))
        most = line_terms(line).most_months
        self.fields["months"].help_text = f"Up to {most}. Leave it blank for a lump sum."

    def perform(self, months: int | None, **values: Any) -> str:
        estimates.estimate_line(self.target, months=months or 0, **values, **self.dated)
        return _ESTIMATED


class _EstimateValve(_Estimate):
    title = "Estimate the valve"
    kinds = (WorkKind.VALVE,)

    scfh = forms.IntegerField(label="The line's flow, in SCFH", min_value=1)
    lowest_psig = fields.quantity("Its lowest pressure in the year, in PSIG")
    is_required = fields.tick("The company must install a valve here in any case")
    contaminants = fields.tick("Contaminants found in the gas could interfere with it")
    interference = fields.tick("It could interfere with operation or maintenance")
    unavailable = fields.tick("None that meets the standards is commercially available")
    decision = _decision("if the company is exempt from installing it")

    def perform(self, cost: Decimal, decision: str, **survey: Any) -> str:
        found = Survey(**survey)
        estimates.estimate_valve(self.target, cost, found, decision=decision, **self.dated)
        return _ESTIMATED


class _EstimateSpecialService(_Estimate):
    title = "Estimate the work"
    kinds = SPECIAL

    standard_cost = fields.amount(
        "Cost by common practice", min_value=0, help_text="Only what is above it is charged."
    )
    required_by_authority = fields.tick("A municipality or other public authority requires it")
    franchise = fields.text(
        "Franchise terms", required=False, help_text="Only if they put the cost on the company."
    )
    decision = _decision("unless a public authority requires it")

    def prepare(self) -> None:
        super().prepare()
        work = self.target
        self.initial.update(
            standard_cost=work.standard_cost or None,
            required_by_authority=work.is_required_by_authority,
            franchise=work.franchise,
        )
        if work.kind == WorkKind.RELOCATION:
            del self.fields["standard_cost"]

    def perform(self, **values: Any) -> str:
        estimates.estimate_special_service(self.target, **values, **self.dated)
        return _ESTIMATED


class Sign(_Step):
    title = "Record the signature"
    explanation = "Anything that is due before the work is invoiced now."

    signed_by = fields.text("Signed by")

    @classmethod
    def applies_to(cls, target: WorkAgreement) -> bool:
        return target.stage == Stage.ESTIMATED

    def prepare(self) -> None:
        if self.target.kind == WorkKind.LINE and (premises := self.target.premises):
            field = self.fields["signed_by"]
            field.label = "Owner of the premises, who signed"
            field.help_text = f"The owner on record is {premises.owner}." if premises.owner else ""

    def perform(self, signed_by: str) -> str:
        signed = agreements.sign_agreement(self.target, signed_by=signed_by, **self.dated)
        owed = unpaid(signed)
        return f"Signed. {format_money(owed)} is due now." if owed else "Signed."


class _OnInvoices:
    """One of an account's own jobs, done on the account that has the agreement's invoices."""

    group = ""
    target: Any

    @property
    def account(self) -> Account:
        account: Account = self.target.invoice_account
        return account


class _PayInvoice(_OnInvoices, TakePayment):
    @classmethod
    def applies_to(cls, target: Any) -> bool:
        return bool(unpaid(target))

    def prepare(self) -> None:
        super().prepare()
        self.initial["amount"] = unpaid(self.target)


class _RefundDeposit(_OnInvoices, Refund):
    @classmethod
    def applies_to(cls, target: Any) -> bool:
        return bool(target.invoice_account) and Refund.applies_to(target.invoice_account)


class _OrderWork(_Step):
    title = "Order the work"

    agreed_date = fields.day("Date agreed with the applicant", required=False)
    winter_decision = fields.reason(
        "Decision to build in winter",
        required=False,
        help_text="Without one, the order waits for spring. It can be recorded there later.",
    )

    @classmethod
    def applies_to(cls, target: WorkAgreement) -> bool:
        is_ordered = target.order is not None and target.order.status != Status.CANCELLED
        return not is_ordered and not reasons_against_building(target)

    def prepare(self) -> None:
        self.fields["agreed_date"].required = self.target.kind == WorkKind.VALVE
        if self.target.kind != WorkKind.LINE:
            del self.fields["winter_decision"]

    def perform(self, agreed_date: date | None, winter_decision: str = "") -> Done:
        order = agreements.order_work(
            self.target, agreed_date=agreed_date, winter_decision=winter_decision, **self.stamp
        )
        return raised(order)


class _StartByInvoice(_Step):
    title = "Start the payments by invoice"
    explanation = "Otherwise they begin with the first gas bill. Use this if no gas will be taken."

    @classmethod
    def applies_to(cls, target: WorkAgreement) -> bool:
        return target.stage == Stage.COMPLETED and target.charged_date is None

    def perform(self) -> str:
        billing.start_by_invoice(self.target, **self.dated)
        return "An invoice will go out each month."


class Cancel(_Step):
    title = "Turn down or cancel"
    explanation = (
        "Its order is cancelled too, with any turn-on that waits for it. Whatever was paid "
        "becomes a credit to refund. An applicant who has an account is sent the reason."
    )

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: WorkAgreement) -> bool:
        return target.stage in UNDER_WAY

    def perform(self, reason: str) -> str:
        agreements.cancel_agreement(self.target, reason=reason, **self.stamp)
        return f"{self.target} is cancelled."


JOBS = (
    _EstimateLine,
    _EstimateValve,
    _EstimateSpecialService,
    Sign,
    _PayInvoice,
    _OrderWork,
    _StartByInvoice,
    _RefundDeposit,
    Cancel,
)
