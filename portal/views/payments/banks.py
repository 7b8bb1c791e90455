"""Choosing a saved bank account or giving a new one, which paying and autopay share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_variables

from accounts.models import Account
from billing.forms import UnechoedInput
from billing.models import BankAccount
from billing.operations.debits import bank_accounts
from billing.operations.debits.authorizing import Consent
from billing.queries.debits.standing import usable_bank_accounts
from billing.rules.debits.banks import BankKind
from portal.forms import Form
from portal.throttles import address_of
from portal.views.base import AccountForm

_NEW = "new"
_KINDS = {
    BankKind.CHECKING.value: _("Personal checking"),
    BankKind.SAVINGS.value: _("Personal savings"),
    BankKind.BUSINESS_CHECKING.value: _("Business checking"),
    BankKind.BUSINESS_SAVINGS.value: _("Business savings"),
}


class BankForm(Form):
    """Its `bank` is cleaned to a saved account, or to the details of a new one."""

    # A browser would not send a form whose hidden fields were required.
    use_required_attribute = False

    bank = forms.ChoiceField(
        label=_("Pay from"),
        widget=forms.RadioSelect,
        error_messages={"invalid_choice": _("That bank account can no longer be used.")},
    )
    routing_number = forms.CharField(
        label=_("Routing number"),
        help_text=_("Nine digits, at the bottom left of a check."),
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )
    account_number = forms.CharField(
        label=_("Bank account number"),
        help_text=_("We save it for next time, and only ever show its last four digits."),
        widget=UnechoedInput,
    )
    kind = forms.ChoiceField(label=_("Kind of account"), choices=_KINDS)
    holder = forms.CharField(label=_("Name on the account"), max_length=200)

    _DETAILS = ("routing_number", "account_number", "kind", "holder")

    def __init__(self, *args: Any, account: Account, **options: Any) -> None:
        super().__init__(*args, **options)
        self.saved = {str(each.pk): each for each in usable_bank_accounts(account)}
        choices = [*((key, str(each)) for key, each in self.saved.items())]
        self.fields["bank"].choices = [*choices, (_NEW, _("Another bank account"))]  # type: ignore[attr-defined]
        kind = BankKind.CHECKING if account.is_residential else BankKind.BUSINESS_CHECKING
        usual = {
            "bank": next(iter(self.saved), _NEW),
            "kind": kind,
            "holder": account.customer.name,
        }
        self.initial = {**usual, **self.initial}

    def details(self) -> list[forms.BoundField]:
        return [self[name] for name in self._DETAILS]

    def clean_routing_number(self) -> str:
        return self._checked("routing_number", bank_accounts.routing_number_fault)

    def clean_account_number(self) -> str:
        return self._checked("account_number", bank_accounts.account_number_fault)

    @sensitive_variables()
    def clean(self) -> None:
        values = self.cleaned_data
        typed = {name: values.pop(name) for name in self._DETAILS if name in values}
        if values.get("bank") != _NEW:
            values["bank"] = self.saved.get(values.get("bank", ""))
            for name in self._DETAILS:
                self.errors.pop(name, None)
        elif len(typed) == len(self._DETAILS):
            values["bank"] = bank_accounts.BankDetails(**typed | {"kind": BankKind(typed["kind"])})

    def _checked(self, name: str, fault_in: Callable[[str], str]) -> str:
        typed: str = self.cleaned_data[name]
        if fault := fault_in(typed):
            raise forms.ValidationError(fault)
        return typed


class DebitPage(AccountForm):
    section = "pay"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"account": self.account}

    def saved(self, bank: BankAccount | bank_accounts.BankDetails) -> BankAccount:
        if isinstance(bank, BankAccount):
            return bank
        return bank_accounts.add_bank_account(self.account, bank, actor=self.actor)

    @property
    def consent(self) -> Consent:
        email = self.user.email
        return Consent(self.actor, self.now, address_of(self.request), is_online=True, email=email)
