from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from accounts.models import Contact
from accounts.operations import contacts
from portal.forms import Form
from portal.throttles import throttle
from portal.views.arrangements.base import HelpForm
from portal.views.base import Done, Words


class _PersonForm(Form):
    name = forms.CharField(label=_("Their name"), max_length=200)
    address = forms.CharField(label=_("Their mailing address"), max_length=300)
    email = forms.EmailField(label=_("Their e-mail"), max_length=254, required=False)


class _AboutAContact(HelpForm):
    @cached_property
    def contact(self) -> Contact | None:
        """One who was removed is still found, so that a second tap is not a missing page."""
        if "contact" not in self.kwargs:
            return None
        named = self.account.contacts.filter(role=Contact.Role.THIRD_PARTY)
        return get_object_or_404(named, pk=self.kwargs["contact"])

    def reasons_against(self) -> list[Words]:
        if self.contact and self.contact.end_date:
            return [_("That person is no longer your third party.")]
        return []


class Name(_AboutAContact):
    template_name = "portal/arrangements/third_party.html"
    title = _("Third-party notices")
    introduction = _(
        "Name a relative, friend or agency to get a copy of any notice of disconnection. "
        "They will not owe anything, and cannot see or change your account."
    )
    button = _("Name this person")
    form_class = _PersonForm

    def reasons_against(self) -> list[Words]:
        own = contacts.reasons_against_third_party(self.account, self.contact)
        return [*super().reasons_against(), *own]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(named=contacts.third_parties_of(self.account), **context)

    def perform(self, **person: str) -> Done:
        throttle("third-party", self.account.pk, most=20)
        contacts.name_third_party_online(
            self.account,
            contacts.Person(**person),
            replacing=self.contact,
            actor=self.actor,
            today=self.today,
        )
        message = _("They will get a copy of each notice of disconnection from now on.")
        return Done(message, self.url("third_party"))


class Change(Name):
    template_name = "portal/form.html"
    title = _("Change your third party")
    button = _("Save")
    back = "third_party"

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.contact, name) for name in contacts.Person._fields}


class Remove(_AboutAContact):
    template_name = "portal/arrangements/remove_third_party.html"
    title = _("Remove your third party")
    button = _("Remove them")
    back = "third_party"

    def perform(self) -> Words:
        assert self.contact
        contacts.remove_third_party_online(self.contact, actor=self.actor, today=self.today)
        return _("They will get no more copies of your notices.")
