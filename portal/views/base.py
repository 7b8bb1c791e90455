"""The kinds of page: public or about a linked account, and with or without a form."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, cast

from django.contrib import messages
from django.contrib.auth.mixins import LoginRequiredMixin
from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.generic import FormView, TemplateView
from django.views.generic.base import ContextMixin, View

from accounts.models import Account
from common.refusals import Refusal
from common.submissions import is_first_submission
from portal.adapters import display_name
from portal.branding import first_accounts, utility_for
from portal.forms import Form
from portal.queries import accounts_of, public_utilities
from tariffs.models import Utility

Words = str | Promise

_LONGEST_ACTOR = 150


class Done(NamedTuple):
    message: Words
    next_url: str = ""


@method_decorator([never_cache, sensitive_post_parameters()], name="dispatch")
class Public(ContextMixin, View):
    """A template finds these attributes on `view`."""

    title: Words = ""
    section: ClassVar[str] = ""
    """The item of the menu that the page comes under."""

    @cached_property
    def utility(self) -> Utility:
        if "utility" not in self.kwargs:
            return utility_for(self.request)
        for utility in public_utilities():
            if utility.code == self.kwargs["utility"]:
                return utility
        raise Http404

    @cached_property
    def now(self) -> datetime:
        return timezone.now()

    @cached_property
    def today(self) -> date:
        return self.utility.calendar.day_of(self.now)

    @property
    def actor(self) -> str:
        who = display_name(self.user) if self.request.user.is_authenticated else "A visitor"
        mark = " (online)"
        return who[: _LONGEST_ACTOR - len(mark)] + mark

    @property
    def user(self) -> User:
        """For a page that needs a login."""
        return cast(User, self.request.user)

    def page_of(self, rows: QuerySet[Any] | Sequence[Any], size: int) -> Page:
        return Paginator(rows, size).get_page(self.request.GET.get("page"))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context | {"utility": self.utility})


class Private(LoginRequiredMixin, Public):
    """Another customer's account is a 404, exactly like one that does not exist."""

    account: Account

    def dispatch(self, request: HttpRequest, *args: Any, **address: Any) -> Any:
        if request.user.is_authenticated:
            key, at_hand = address["account"], {each.pk: each for each in first_accounts(request)}
            self.account = at_hand.get(key) or get_object_or_404(accounts_of(request.user), pk=key)
            self.utility = self.account.utility
        return super().dispatch(request, *args, **address)

    def url(self, name: str, *keys: object) -> str:
        """Of another page about this account."""
        return reverse(f"portal:{name}", args=[self.account.pk, *keys])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context | {"account": self.account})


class PublicPage(Public, TemplateView):
    pass


class AccountPage(Private, TemplateView):
    pass


class PublicForm(Public, FormView):
    """Calls one operation, once, and shows every reason for a refusal."""

    template_name = "portal/form.html"
    form_class: type[Form] = Form
    introduction: Words = ""
    button: Words = _("Send")
    perform: Callable[..., Done | Words]
    """A method that takes each field's value by name, and says what it did."""

    def reasons_against(self) -> Sequence[Words]:
        """Why the form cannot be used at present. They are shown in its place."""
        return ()

    @cached_property
    def obstacles(self) -> Sequence[Words]:
        return self.reasons_against()

    def get_success_url(self) -> str:
        return reverse("portal:home")

    def post(self, request: HttpRequest, *args: Any, **address: Any) -> HttpResponse:
        form = self.get_form()
        is_valid = form.is_valid()
        values = dict(form.cleaned_data)
        token = values.pop("token", None)
        try:
            with transaction.atomic():
                # A repeat is known first, since what it did may be why it would now be refused.
                if token and not is_first_submission(token):
                    return self._move_on(_("We had received that already."))
                if self.obstacles or not is_valid:
                    raise Refusal
                return self._move_on(self.perform(**values))
        except Refusal as refusal:
            for reason in refusal.reasons:
                form.add_error(None, reason)
            return self.form_invalid(form)

    def _move_on(self, done: Done | Words) -> HttpResponse:
        message, next_url = done if isinstance(done, Done) else Done(done)
        if message:
            messages.success(self.request, str(message))
        return redirect(next_url or self.get_success_url())


class AccountForm(Private, PublicForm):
    back: ClassVar[str] = "account"
    """The name of the page that it leads back to."""

    def get_success_url(self) -> str:
        return self.url(self.back)
