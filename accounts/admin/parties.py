from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField
from accounts.admin.jobs import customer_from
from accounts.operations.parties import open_party_account
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import page_url
from tariffs.models import Utility


class OpenPartyAccount(Job[None]):
    title = "Open an account for invoices only"
    permission = "accounts.add_account"
    explanation = "For a municipality, a developer or another party that takes no gas here."

    utility = forms.ModelChoiceField(Utility.objects.order_by("name"))
    name = fields.text("Party's name", required=False)
    same_customer_as = AccountNumberField(
        label="Or another account of the same customer", required=False
    )
    address = fields.text("Address for invoices", 300)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)

    def perform(self, utility: Utility, address: str, **values: Any) -> Done:
        party = customer_from(values)
        account = open_party_account(
            utility, party.name, address, customer=party, actor=self.actor, today=utility.today()
        )
        return Done(f"Opened account {account.number}.", page_url(account))
