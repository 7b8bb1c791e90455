"""How django-allauth behaves here."""

import logging
import secrets
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.translation import gettext as _

from common import encryption
from common.demo_logins import is_outside_its_demo
from common.staff.second_factor import needs_second_factor
from portal.branding import utility_for

CUSTOMER_PREFIX = "customer-"
_log = logging.getLogger(__name__)


def display_name(user: User) -> str:
    """A customer has never seen the username that was made up for them."""
    return user.username if user.is_staff else user.email or user.username


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def populate_username(self, request: HttpRequest, user: User) -> None:
        """Never from the address, which could then pass for a member of staff in the records."""
        user.username = CUSTOMER_PREFIX + secrets.token_hex(8)

    def pre_login(self, request: HttpRequest, user: User, **options: Any) -> Any:
        if is_outside_its_demo(user):
            return self.respond_user_inactive(request, user)
        return super().pre_login(request, user, **options)

    def format_email_subject(self, subject: str) -> str:
        return " ".join(f"{utility_for(self.request).name}: {subject}".split())

    def get_from_email(self) -> str:
        return utility_for(self.request).email or super().get_from_email()

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Not through the outbox, where staff could read the link that resets a password."""
        site = {"name": utility_for(self.request).name, "domain": self.request.get_host()}
        try:
            super().send_mail(template_prefix, email, {**context, "current_site": site})
        except OSError as error:
            _log.warning("Mail about a login was not sent: %s", type(error).__name__)
            messages.error(self.request, _("We could not send e-mail. Try again in a while."))

    def add_message(self, request: HttpRequest, level: int, *words: Any, **more: Any) -> None:
        if words[:1] != ("account/messages/logged_in.txt",):
            super().add_message(request, level, *words, **more)


class MFAAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    def get_totp_issuer(self) -> str:
        return utility_for(self.request).name

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return not needs_second_factor(authenticator.user)

    def encrypt(self, text: str) -> str:
        return encryption.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return encryption.decrypt(encrypted_text)
