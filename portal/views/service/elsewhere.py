"""Asking for service or an estimate at some address, with an account or without one."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.documents.wording import day
from orders.operations.service_lines.requests import Applicant
from orders.queries.requests import LONGEST_BEFORE_A_START, first_day_to_start
from portal.forms import Form
from portal.models import WebRequest
from portal.operations import web_requests
from portal.throttles import address_of, throttle
from portal.views.base import Done, PublicForm, Words
from portal.views.service.base import DayWithin, LineField, ServiceForm
from portal.views.service.stops import Leaving
from tariffs.book import CustomerClass, version_on
from tariffs.models import Utility

_Fields = dict[str, forms.Field]
_Operation = Callable[..., None]

_KEY_LENGTH = 40
_RECEIVED = _("We have your request.")
_ESTIMATES = {
    "line": (_("A line from the street"), web_requests.ask_for_line),
    "main": (_("A gas main in my street"), web_requests.ask_for_main),
}


def estimates_offered(utility: Utility, today: date) -> list[str]:
    terms = {
        "line": version_on(utility.book.service_lines, today),
        "main": version_on(utility.book.main_extensions, today),
    }
    return [kind for kind, offered in terms.items() if offered]


class _Asking(PublicForm):
    """A page is a kind of request, which has questions, and a kind of visitor, who sends it."""

    template_name = "portal/service/form.html"
    button = _("Send my request")
    questions: Callable[[], _Fields]
    send: Callable[..., Done]

    def get_form(self, form_class: Any = None) -> Any:
        self._form = super().get_form(form_class)
        self._form.fields |= self.questions()
        return self._form

    @property
    def key(self) -> str:
        """Made from the form's random token, so that a second tap leads to the same link."""
        token = self._form.cleaned_data["token"]
        return salted_hmac("portal.link", token.bytes, algorithm="sha256").hexdigest()[:_KEY_LENGTH]

    def new_request(self, address: str, **owner: Any) -> WebRequest:
        return WebRequest(
            key=self.key, utility=self.utility, date=self.today, address=address, **owner
        )

    def address(self, label: str) -> LineField:
        hint = gettext("With any apartment or unit, the town and the postal code.")
        return LineField(label=label, max_length=300, help_text=hint)

    def start_day(self) -> DayWithin:
        first = first_day_to_start(self.utility, self.now, needs_line=False)
        return DayWithin(
            first,
            first + LONGEST_BEFORE_A_START,
            label=gettext("When should service start?"),
            help_text=gettext("The earliest is %(day)s.") % {"day": day(first)},
        )

    def needs_line(self) -> forms.BooleanField:
        first = first_day_to_start(self.utility, self.now, needs_line=True)
        return forms.BooleanField(
            label=gettext("The building needs a new gas line"),
            required=False,
            help_text=gettext("If so, the earliest start is %(day)s.") % {"day": day(first)},
        )


class _StrangerForm(Form):
    name = LineField(
        label=_("Your full name"), max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = forms.EmailField(
        label=_("E-mail"),
        max_length=254,
        help_text=_("We will send you a private link to follow your request."),
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
    phone = LineField(
        label=_("Phone"), max_length=40, widget=forms.TelInput({"autocomplete": "tel"})
    )
    mailing_address = LineField(
        label=_("Mailing address"),
        max_length=300,
        required=False,
        help_text=_("Only if your mail should not go to the address below."),
    )


class _ByAStranger(_Asking):
    form_class = _StrangerForm

    def get_success_url(self) -> str:
        if "token" in getattr(self._form, "cleaned_data", ()) and not self.obstacles:
            return reverse("portal:follow", args=[self.utility.code, self.key])
        return reverse("portal:utility", args=[self.utility.code])

    def send(self, operation: _Operation, address: str, **answers: Any) -> Done:
        applicant = Applicant(**{name: answers.pop(name) for name in vars(Applicant(""))})
        throttle("ask", ("address", address_of(self.request)), most=10)
        throttle("ask", ("email", applicant.email.lower()), most=3)
        web, link = self.new_request(address), self.get_success_url()
        operation(web, applicant, **answers, actor=self.actor, now=self.now)
        web_requests.mail_link(web, self.request.build_absolute_uri(link), to=applicant.email)
        return Done(_RECEIVED, link)


class _ByACustomer(_Asking, ServiceForm):
    def send(self, operation: _Operation, address: str, **answers: Any) -> Done:
        user, customer = self.user, self.account.customer
        throttle("ask", ("login", user.pk), most=10)
        web = self.new_request(address, account=self.account, user=user)
        applicant = Applicant(customer.name, email=user.email, phone=customer.phone)
        operation(web, applicant, **answers, actor=self.actor, now=self.now)
        return Done(_RECEIVED, self.url("web_request", web.pk))


class _Starting(_Asking):
    def questions(self) -> _Fields:
        return {
            "address": self.address(gettext("Where do you need gas?")),
            "customer_class": forms.ChoiceField(
                label=gettext("What is it?"),
                choices=[
                    (CustomerClass.RESIDENTIAL.value, gettext("A home")),
                    (CustomerClass.COMMERCIAL.value, gettext("A business or other building")),
                ],
                initial=CustomerClass.RESIDENTIAL.value,
                widget=forms.RadioSelect,
            ),
            "date": self.start_day(),
            "needs_line": self.needs_line(),
        }

    def perform(self, date: date, **answers: Any) -> Done:
        return self.send(web_requests.apply_online, wanted_date=date, **answers)


class Apply(_Starting, _ByAStranger):
    template_name = "portal/service/apply.html"
    title = _("Start gas service")
    introduction = _("You need no account or login. We review each application before we come.")

    def offers_estimates(self) -> bool:
        return bool(estimates_offered(self.utility, self.today))


class Start(_Starting, _ByACustomer):
    title = _("Start service at another address")
    introduction = _("This does not stop your gas here. The new account will join your login.")


class Move(_ByACustomer, Leaving):
    title = _("Move your gas service")
    introduction = _("We stop your service here, and review your application for the new address.")
    button = _("Move my service")

    def questions(self) -> _Fields:
        questions: _Fields = {
            "date": self.stop_day(gettext("When should your service stop here?")),
            "address": self.address(gettext("Where are you moving to?")),
            "start_date": self.start_day(),
            "needs_line": self.needs_line(),
        }
        if self.may_redirect_mail:
            questions["forward_mail"] = forms.BooleanField(
                label=gettext("Send all my mail to the new address from now on"),
                required=False,
                initial=True,
            )
        return questions

    def perform(self, date: date, **answers: Any) -> Done:
        self.send(web_requests.move_service, stop_date=date, **answers)
        return Done(gettext("We have both requests. Follow each of them below."))


class _Estimating(_Asking):
    title = _("Ask what it costs to get gas")
    introduction = _("An estimate is free, and does not commit you to anything.")

    def reasons_against(self) -> Sequence[Words]:
        if estimates_offered(self.utility, self.today):
            return []
        return [gettext("We do not take these requests online. Please call us.")]

    def questions(self) -> _Fields:
        offered = estimates_offered(self.utility, self.today)
        return {
            "address": self.address(gettext("Where do you need gas?")),
            "kind": forms.ChoiceField(
                label=gettext("What do you need?"),
                choices=[(kind, _ESTIMATES[kind][0]) for kind in offered],
                help_text=gettext(
                    "Not sure if your street has a main? Choose the first, and we will tell you."
                ),
                widget=forms.RadioSelect,
            ),
            "details": forms.CharField(
                label=gettext("Anything we should know"),
                max_length=1000,
                required=False,
                widget=forms.Textarea({"rows": 3}),
            ),
        }

    def perform(self, kind: str, **answers: Any) -> Done:
        return self.send(_ESTIMATES[kind][1], **answers)


class Estimate(_Estimating, _ByAStranger):
    pass


class CustomersEstimate(_Estimating, _ByACustomer):
    pass
