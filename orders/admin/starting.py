"""Starting service, or moving it, from the account of the customer who is calling."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from accounts.models import Account, Cycle, Premises
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.jobs import Done
from common.staff.sections import Section, page_url
from orders.admin.account_jobs import RequestStop, who_else_it_touches
from orders.admin.applying import Applying
from orders.operations.moves import move_customer
from orders.queries.requests import accounts_at

_MOST_SUGGESTED = 5
_NEW_PREMISES = ("is_new", "county", "cycle", "needs_line")


class _AtAnyPremises(Applying[Account]):
    address = fields.text("Service address", 300, help_text="Or the number of an account there.")
    is_new = fields.tick("These premises have never had service")
    county = fields.text("County", 64, required=False)
    cycle = forms.ModelChoiceField(Cycle.objects.none(), required=False)
    needs_line = fields.tick("A service line has to be laid")

    def prepare(self) -> None:
        self.ask_like(self.target, usual_schedule="The same as the last occupant's")
        self.offer("cycle", Cycle.objects.filter(utility=self.target.utility))
        self.initial["same_customer_as"] = self.target.number

    def premises_fieldsets(self) -> Iterator[Fieldset]:
        yield Fieldset("Premises", [self["address"]])
        yield Fieldset("New premises", [self[name] for name in _NEW_PREMISES], folds=True)

    def place(self) -> dict[str, Any]:
        """The application's fields that say where, and on what schedule."""
        values = self.cleaned_data
        if values["is_new"]:
            return {name: values[name] for name in ("schedule", "address", "county", "cycle")}
        return {"schedule": values["schedule"], "premises": self._premises(values["address"])}

    def _premises(self, address: str) -> Premises:
        """A slip in the address must not make new premises, so an unknown one is refused."""
        account = self.target
        if address == account.premises.address:
            return account.premises
        served = account.utility.accounts.exclude(spans=None).select_related("premises")
        there = served.filter(number=address) or accounts_at(account.utility, address)
        if len(found := {each.premises for each in there}) == 1:
            return found.pop()
        if found:
            fault = "Several premises have that address. Give the number of an account there."
        else:
            fault = f"No premises are known as “{address}”. If they are new, tick that below."
        alike = there or served.filter(premises__address__icontains=address).order_by("-pk")
        raise Refusal(
            fault,
            *(f"Account {each.number} is at {each.premises}." for each in alike[:_MOST_SUGGESTED]),
        )


class StartService(_AtAnyPremises):
    title = "Start service"
    explanation = (
        "This customer and these premises are filled in. For a newcomer here, put their name in "
        "place of the account. For this customer elsewhere, change the address."
    )

    def prepare(self) -> None:
        super().prepare()
        self.initial["address"] = self.target.premises.address

    def perform(self, **_: Any) -> Done:
        return self.apply(self.target.utility, **self.place())


class MoveService(_AtAnyPremises):
    title = "Move service"
    explanation = "Asks to stop here and to start there. If either is refused, neither is done."

    stop_date = fields.day("Stop here on")
    forward_mail = fields.tick("Send mail, and the final bill, to the new address", initial=True)

    @classmethod
    def obstacles(cls, target: Account) -> list[str]:
        return RequestStop.obstacles(target)

    def prepare(self) -> None:
        super().prepare()
        self.fields["same_customer_as"].disabled = True
        self.fields["name"].disabled = True
        self.fields["address"].label = "New service address"

    def fieldsets(self) -> Iterator[Fieldset]:
        yield Fieldset(f"Leaving {self.target.premises}", [self["stop_date"], self["forward_mail"]])
        yield from self.premises_fieldsets()
        yield Fieldset("", [self["is_owner"]])
        yield from self.service_fieldsets()

    def sections(self) -> Iterator[Section]:
        return who_else_it_touches(self.target)

    def perform(self, stop_date: date, forward_mail: bool, short_notice: bool, **_: Any) -> Done:
        if not self.request.user.has_perm(RequestStop.permission):
            raise Refusal("A move stops service here, and you may not raise that order.")
        application = move_customer(
            self.target,
            self.application(self.target.utility, **self.place()),
            stop_date=stop_date,
            forward_mail=forward_mail,
            short_notice=short_notice,
            **self.stamp,
        )
        return Done("The stop and the start are both ordered.", page_url(application))
