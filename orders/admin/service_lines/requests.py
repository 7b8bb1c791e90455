"""Jobs that take a request for work."""

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import page_url
from orders.models import WorkAgreement
from orders.operations.service_lines.requests import (
    Applicant,
    request_for_account,
    request_for_newcomer,
)
from orders.rules.service_lines import SPECIAL, WorkKind
from tariffs.models import Utility


class RequestWork(Job[None]):
    title = "Take a request"
    permission = "orders.add_workagreement"
    explanation = (
        "For an applicant with no account. For a customer, and for any excess flow valve, start "
        "from the account's page. An application that needs a line makes its own request."
    )

    utility = forms.ModelChoiceField(Utility.objects.order_by("name"))
    kind = forms.ChoiceField(
        label="Work", choices=[(each.value, each.label) for each in (WorkKind.LINE, *SPECIAL)]
    )
    address = fields.text("Place of the work", 300)
    description = fields.reason("What is wanted", required=False)
    name = fields.text("Applicant's name")
    mailing_address = fields.text("Mailing address", 300, required=False)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)

    def perform(
        self, utility: Utility, kind: str, address: str, description: str, **applicant: str
    ) -> Done:
        return _received(
            request_for_newcomer(
                utility,
                WorkKind(kind),
                Applicant(**applicant),
                address,
                description=description,
                actor=self.actor,
                today=utility.today(),
            )
        )


class RequestForAccount(AccountJob[Account]):
    title = "Request a line, a valve or special service"
    permission = "orders.add_workagreement"
    group = "Field work"
    explanation = "Nothing is charged until an estimate has been made and signed."

    kind = forms.ChoiceField(label="Work")
    description = fields.reason("What is wanted", required=False)
    address = fields.text(
        "Place of special service", 300, required=False, help_text="If not at this address."
    )

    @classmethod
    def slug(cls) -> str:
        return "request-work"

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return bool(_kinds_for(target))

    def prepare(self) -> None:
        self.offer("kind", [(each.value, each.label) for each in _kinds_for(self.account)])

    def perform(self, kind: str, **details: str) -> Done:
        stamp = {"actor": self.actor, **details}
        return _received(
            request_for_account(self.account, WorkKind(kind), today=self.today, **stamp)
        )


def _kinds_for(account: Account) -> list[WorkKind]:
    book = account.utility.book
    kinds = [WorkKind.VALVE] * bool(book.excess_flow_valves)
    kinds += [WorkKind.LINE] * bool(book.service_lines)
    if kinds and (account.end_date or not account.spans.exists()):
        kinds = []
    return [*kinds, *(SPECIAL if book.special_service else ())]


def _received(agreement: WorkAgreement) -> Done:
    return Done(f"{agreement} is waiting for an estimate.", page_url(agreement))
