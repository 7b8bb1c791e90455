from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.forms import Form
from portal.operations.settings import change_settings
from portal.queries import (
    ContactDetails,
    contact_details_of,
    is_left_behind,
    may_change_contact_details,
)
from portal.throttles import throttle
from portal.views.base import AccountForm, Words


class _PaperlessForm(Form):
    paperless = forms.BooleanField(
        label=_("Send my bills by e-mail only"),
        help_text=_("A notice of disconnection always comes on paper too."),
        required=False,
    )


class _SettingsForm(_PaperlessForm):
    email = forms.EmailField(
        label=_("E-mail for bills and notices"),
        max_length=254,
        required=False,
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
    phone = forms.CharField(
        label=_("Phone"),
        max_length=40,
        required=False,
        widget=forms.TelInput({"autocomplete": "tel"}),
    )
    mailing_address = forms.CharField(
        label=_("Mailing address"),
        help_text=_("Leave it empty to get mail where you have your gas."),
        max_length=300,
        required=False,
        widget=forms.Textarea({"rows": 2, "autocomplete": "street-address"}),
    )

    def clean_mailing_address(self) -> str:
        typed: str = self.cleaned_data["mailing_address"]
        return "\n".join(typed.splitlines())


class Settings(AccountForm):
    template_name = "portal/arrangements/settings.html"
    title = _("Settings")
    section = "settings"
    back = "settings"

    @cached_property
    def may_change_all(self) -> bool:
        return may_change_contact_details(self.user, self.account)

    def may_see_details(self) -> bool:
        return not is_left_behind(self.user, self.account)

    def get_form_class(self) -> type[Form]:
        # A page drawn before the login could change the details sends none, and blanks none.
        is_without_details = self.request.method == "POST" and not any(
            name in self.request.POST for name in ContactDetails._fields
        )
        return _SettingsForm if self.may_change_all and not is_without_details else _PaperlessForm

    def get_initial(self) -> dict[str, Any]:
        return {"paperless": self.account.paperless, **contact_details_of(self.account)._asdict()}

    def perform(self, paperless: bool, **details: str) -> Words:
        throttle("settings", self.account.pk, most=20)
        change_settings(
            self.user,
            self.account,
            paperless=paperless,
            details=ContactDetails(**details) if details else None,
            actor=self.actor,
        )
        return _("Your settings are saved.")
