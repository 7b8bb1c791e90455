from collections.abc import Iterator
from datetime import timedelta

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from common.api import tokens
from common.models import Token
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.people import colleagues
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, list_url, source


class IssueToken(Job[None]):
    title = "Issue a token"
    permission = "common.add_token"
    explanation = "It can do only what both its scopes and its user's roles allow."

    name = fields.text("Program", 100, help_text="What will hold the token.")
    user = forms.ModelChoiceField(colleagues())
    scopes = forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple)
    days = forms.IntegerField(label="Days until it expires", min_value=1, max_value=730, initial=90)

    _secret = ""

    def prepare(self) -> None:
        scopes = tokens.grantable_scopes().items()
        self.offer("scopes", [(scope, f"{text} ({scope})") for scope, text in scopes])

    def perform(self, name: str, user: User, scopes: list[str], days: int) -> str:
        _, self._secret = tokens.issue_token(
            user, name=name, scopes=scopes, lasts=timedelta(days), issuer=self.signed_in
        )
        return "Issued."

    def submit(self) -> Done | None:
        """Stays on the page: a message would carry the secret through a cookie."""
        done = super().submit()
        return None if self._secret else done

    def has_nothing_to_send(self) -> bool:
        return bool(self._secret)

    def sections(self) -> Iterator[Section]:
        if self._secret:
            yield Notice("Copy the token now. It cannot be shown again.", "warning")
            yield source("Token", self._secret)


class Revoke(Job[Token]):
    title = "Revoke"
    permission = "common.delete_token"
    explanation = "The token stops working at once."

    def perform(self) -> Done:
        tokens.revoke_token(self.target)
        return Done(f"Revoked {self.target}.", list_url(Token))


@admin.register(Token)
class TokenAdmin(RecordAdmin):
    list_display = ("name", "user", "created", "expiry", "issued_by")
    list_select_related = ("user",)
    search_fields = ("name", "user__username")
    jobs = (Revoke,)
    list_jobs = (IssueToken,)

    def sections(self, request: HttpRequest, record: Token) -> Iterator[Section]:
        yield Details(
            "Token",
            {
                "User": record.user.get_username(),
                "Issued": record.created,
                "Issued by": record.issued_by,
                "Expires": record.expiry,
            },
        )
        known = tokens.grantable_scopes()
        yield Grid("Scopes", ["Scope", "Allows"], [(s, known.get(s)) for s in record.scopes])
