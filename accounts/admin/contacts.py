"""Third parties, and the list of all who get copies of an account's notices."""

from django import forms
from django.db.models import QuerySet

from accounts.admin.base import AccountJob
from accounts.models import Account, Contact
from accounts.operations.contacts import Person, name_contact, release_contact
from common.staff import fields
from common.staff.sections import Grid, Section

GROUP = "Deposit and contacts"


class NamingJob(AccountJob[Account]):
    group = GROUP

    name = fields.text("Name")
    address = fields.text("Mailing address", 300)
    email = forms.EmailField(label="E-mail", max_length=254, required=False)
    writing = fields.text("The signed paper", help_text="Its date, and where it is kept.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return not target.end_date


class ReleasingJob(AccountJob[Account]):
    group = GROUP
    role: Contact.Role

    contact = forms.ModelChoiceField(Contact.objects.none(), label="Who", empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return cls._named(target).exists()

    def prepare(self) -> None:
        self.offer("contact", self._named(self.account))

    @classmethod
    def _named(cls, account: Account) -> QuerySet[Contact]:
        return account.contacts.filter(role=cls.role, end_date=None).order_by("pk")


class NameThirdParty(NamingJob):
    title = "Name a third party"
    permission = "accounts.change_account"
    explanation = "They get a copy of each disconnection notice, and owe nothing."

    def perform(self, writing: str, **person: str) -> str:
        contact = name_contact(
            self.account,
            Contact.Role.THIRD_PARTY,
            Person(**person),
            writing=writing,
            actor=self.actor,
            today=self.today,
        )
        return f"{contact} will get a copy of each disconnection notice."


class RemoveThirdParty(ReleasingJob):
    title = "Remove a third party"
    permission = "accounts.change_account"
    role = Contact.Role.THIRD_PARTY

    def perform(self, contact: Contact, reason: str) -> str:
        release_contact(contact, reason=reason, actor=self.actor, today=self.today)
        return f"{contact} will get no more copies."


def contacts_grid(account: Account) -> Section:
    return Grid(
        "Third parties and guarantors",
        ("Name", "As", "Address", "E-mail", "From", "Until"),
        [
            (e.name, e.get_role_display(), e.address, e.email, e.start_date, e.end_date)
            for e in account.contacts.order_by("-pk")
        ],
    )


JOBS = (NameThirdParty, RemoveThirdParty)
