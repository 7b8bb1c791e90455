"""Jobs that order the gas off, or on again, while the account stays open."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from accounts.models import Account
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Section
from orders.admin.base import Raising, noticed_grounds, raised
from orders.admin.sections import open_orders
from orders.admin.standing import standing_card
from orders.operations.disconnections import order_disconnection
from orders.operations.reconnections import order_reconnection
from orders.queries.restoring import what_restores
from orders.rules.orders import Ground

_GROUNDS = {
    Ground.SAFETY: "Safety: an emergency, offered to every crew",
    Ground.TAMPERING: "Tampering",
    Ground.REQUEST: "The customer asks for it",
}


class Disconnect(Raising):
    title = "Disconnect"
    explanation = "The account stays open. For a customer who is leaving, use “Stop service”."
    hides_optional = True

    ground = forms.ChoiceField(widget=forms.RadioSelect)
    wanted_date = fields.day(
        "Not before", required=False, help_text="Only when the customer asks for it."
    )
    reason = fields.reason(
        required=False, help_text="The crew sees this. Not needed if notice has been given."
    )

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.premises.gas != Gas.CUT and latest_account(target.premises) == target

    def prepare(self) -> None:
        noticed = [(key, f"{name}, after notice") for key, name in noticed_grounds(self.account)]
        self.offer("ground", [*_GROUNDS.items(), *noticed])

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)
        yield open_orders(self.account)

    def perform(self, ground: str, wanted_date: date | None, reason: str) -> Done:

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

    def prepare(self) -> None:
        if what_restores(self.account, self.today).to_pay:
            self.fields["unpaid_because"] = fields.reason(
                "Why it is restored before it is paid for",
                required=False,
                help_text="Kept with the account. The crew does not see this.",
            )

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)
        yield open_orders(self.account)

    def perform(self, **details: Any) -> Done:
        return raised(order_reconnection(self.account, **details, **self.stamp))


JOBS = (Disconnect, Reconnect)
