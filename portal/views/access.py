"""Linking accounts to a login, and choosing among them."""

from typing import Any

from django import forms
from django.contrib.auth.mixins import LoginRequiredMixin
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.queries.dues import due_from
from portal.forms import Form
from portal.operations.access import link_account, remove_access
from portal.queries import accounts_of, reasons_against_linking
from portal.throttles import address_of, throttle
from portal.views.base import AccountForm, Done, PublicForm, PublicPage

_ACCOUNTS_ON_A_PAGE = 20
_AS_PRINTED = {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}


class Accounts(LoginRequiredMixin, PublicPage):
    template_name = "portal/accounts.html"
    title = _("Your accounts")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = self.page_of(accounts_of(self.user), _ACCOUNTS_ON_A_PAGE)
        dues = [(each, due_from(each, each.utility.today())) for each in page]
        return super().get_context_data(page=page, dues=dues, **context)


class _LinkForm(Form):
    number = forms.CharField(
        label=_("Account number"), max_length=64, widget=forms.TextInput(_AS_PRINTED)
    )
    code = forms.CharField(
        label=_("Registration code"),
        max_length=32,
        help_text=_("Ten letters and digits, under the bill date."),
        widget=forms.TextInput(_AS_PRINTED),
    )


class Link(LoginRequiredMixin, PublicForm):
    title = _("Link your gas account")
    introduction = _("You will find both at the top of your latest bill. No bill yet? Call us.")
    button = _("Link the account")
    form_class = _LinkForm

    def reasons_against(self) -> list[str]:
        return reasons_against_linking(self.user)

    def perform(self, number: str, code: str) -> Done:
        throttle("link", ("address", address_of(self.request)), most=60)
        throttle("link", ("login", self.user.pk), most=20)
        throttle("link", ("number", number), most=10)
        account = link_account(self.user, number=number, code=code, actor=self.actor)
        return Done(_("The account is linked."), reverse("portal:account", args=[account.pk]))


class Unlink(AccountForm):
    title = _("Remove this account from your login")
    introduction = _(
        "You will no longer see it here. This does not stop your gas, your bills or autopay."
    )
    button = _("Remove the account")
    section = "settings"
    back = "settings"

    def perform(self) -> Done:
        for access in self.account.accesses.filter(user=self.request.user.pk):
            remove_access(access, actor=self.actor, reason="At their own request.")
        return Done(_("The account is removed from your login."), reverse("portal:home"))
