"""Jobs that order the gas off, or on again, while the account stays open."""

from collections.abc import Iterator
from datetime import date

from django import forms

from accounts.models import Account
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Section
from orders.admin.base import Raising, raised
from orders.admin.sections import gas_state, open_orders
from orders.operations.disconnections import order_disconnection
from orders.operations.reconnections import order_reconnection
from orders.rules.orders import Ground

_GROUNDS = {
    Ground.SAFETY: "Safety: an emergency, offered to every crew",
    Ground.TAMPERING: "Tampering",
    Ground.REQUEST: "The customer asks for it",
}


class Disconnect(Raising):
    title = "Disconnect"
    explanation = "The account stays open. For a customer who is leaving, ask to stop service."

    ground = forms.ChoiceField(choices=list(_GROUNDS.items()), widget=forms.RadioSelect)
    wanted_date = fields.day(
        "Not before", required=False, help_text="Only when the customer asks for it."
    )
    reason = fields.reason(help_text="The crew sees this.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.premises.gas != Gas.CUT and latest_account(target.premises) == target

    def sections(self) -> Iterator[Section]:
        yield from gas_state(self.account)
        yield open_orders(self.account)

    def perform(self, ground: str, wanted_date: date | None, reason: str) -> Done:
        if wanted_date and ground != Ground.REQUEST:
            raise Refusal("Only a customer's request can wait for a day. Leave the date blank.")
        return raised(
            order_disconnection(
                self.account, Ground(ground), wanted_date=wanted_date, reason=reason, **self.stamp
            )
        )


class Reconnect(Raising):
    title = "Reconnect"
    explanation = "Any fee is charged when the work is done, and can be waived on the order."

    instructions = fields.reason("Instructions for the crew", required=False)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.end_date is None and target.premises.gas != Gas.ON

    def sections(self) -> Iterator[Section]:
        yield from gas_state(self.account)
        yield open_orders(self.account)

    def perform(self, instructions: str) -> Done:
        return raised(order_reconnection(self.account, instructions=instructions, **self.stamp))


JOBS = (Disconnect, Reconnect)
