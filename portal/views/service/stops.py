from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.queries import is_in_service
from orders.models import StopRequest
from orders.operations.stops import request_stop
from orders.operations.withdrawals import call_off_stop, change_stop
from orders.queries.requests import LONGEST_BEFORE_A_STOP
from orders.queries.stops import open_stop_request, tenants_need_notice
from orders.queries.withdrawals import may_withdraw_stop, too_late
from portal.operations.settings import redirect_mail
from portal.queries import may_change_contact_details
from portal.throttles import throttle
from portal.views.base import Done, Words
from portal.views.service.base import DayWithin, LineField, ServiceForm
from tariffs.book.service import service_on

_MOST_IN_AN_HOUR = 10


class _MayRedirectMail(ServiceForm):
    """The mailing address is the customer's, so their other accounts share it."""

    @cached_property
    def may_redirect_mail(self) -> bool:
        return may_change_contact_details(self.user, self.account)

    def send_mail_to(self, address: str) -> None:
        redirect_mail(self.user, self.account, address, actor=self.actor)


class Leaving(_MayRedirectMail):
    """A form with the day on which service is to stop."""

    def reasons_against(self) -> Sequence[Words]:
        if not is_in_service(self.account):
            return [gettext("This account has no gas service to stop.")]
        if open_stop_request(self.account):
            return [gettext("You have asked us to stop already. See it under “Your requests”.")]
        return []

    def stop_day(self, label: str) -> DayWithin:
        return DayWithin(self.today, self.today + LONGEST_BEFORE_A_STOP, label=label)

    def terms(self) -> list[str]:
        return list(self._terms())

    def _terms(self) -> Iterator[str]:
        terms = service_on(self.utility.book.service, self.today)
        if days := terms.stop_business_days:
            yield ngettext(
                "We need %(days)s business day's notice. You may pay for gas until it has run.",
                "We need %(days)s business days' notice. You may pay for gas until it has run.",
                days,
            ) % {"days": days}
        if tenants_need_notice(self.account, self.today):
            yield ngettext(
                "We must first give your tenants %(days)s business day's notice.",
                "We must first give your tenants %(days)s business days' notice.",
                terms.tenant_business_days,
            ) % {"days": terms.tenant_business_days}
        yield gettext("We must be able to get to the meter, or you may go on paying for the gas.")
        if not self.may_redirect_mail:
            yield gettext("To give us a forwarding address, please call us.")
        yield gettext("Until our crew sets out, you can usually change or cancel this online.")


class Stop(Leaving):
    title = _("Stop your gas service")
    button = _("Stop my service")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["date"] = self.stop_day(gettext("When should your service stop?"))
        if not self.may_redirect_mail:
            return form
        now_goes_to = {"address": self.account.mailing_address}
        form.fields["forwarding_address"] = LineField(
            label=gettext("Forwarding address"),
            required=False,
            max_length=300,
            help_text=gettext(
                "All our mail to you, your final bill included, will go there from now on. Leave "
                "it blank to keep %(address)s."
            )
            % now_goes_to,
        )
        return form

    def perform(self, date: date, forwarding_address: str = "") -> Done:
        throttle("stop", self.account.pk, most=_MOST_IN_AN_HOUR)
        if forwarding_address:
            self.send_mail_to(forwarding_address)
        order = request_stop(self.account, date, actor=self.actor, now=self.now)
        message = gettext("We have your request to stop service.")
        return Done(message, self.url("stop_request", order.stop_request_id))


class _AboutAStop(_MayRedirectMail):
    @cached_property
    def stop(self) -> StopRequest:
        return get_object_or_404(self.account.stop_requests, pk=self.kwargs["stop_request"])

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"initial": {"date": self.stop.wanted_date}}

    def reasons_against(self) -> Sequence[Words]:
        return [] if may_withdraw_stop(self.stop) else [too_late()]

    def get_success_url(self) -> str:
        return self.url("stop_request", self.stop.pk)


class ChangeStop(_AboutAStop, Stop):
    title = _("Change your request to stop")
    button = _("Save the change")

    def perform(self, date: date, forwarding_address: str = "") -> Done:
        throttle("stop", self.account.pk, most=_MOST_IN_AN_HOUR)
        if forwarding_address:
            self.send_mail_to(forwarding_address)
        new = change_stop(self.stop, date, actor=self.actor, now=self.now)
        return Done(gettext("Your request is changed."), self.url("stop_request", new.pk))


class CancelStop(_AboutAStop):
    template_name = "portal/confirm.html"
    title = _("Keep your gas service")
    introduction = _("We will cancel your request to stop. Your gas and your bills carry on.")
    button = _("Keep my service")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if (elsewhere := self.account.customer.mailing_address) and self.may_redirect_mail:
            form.fields["mail"] = forms.ChoiceField(
                label=gettext("Where should we send your mail?"),
                choices=[("home", gettext("To the address that has the gas")), ("away", elsewhere)],
                widget=forms.RadioSelect,
            )
        return form

    def perform(self, mail: str = "") -> Done:
        call_off_stop(self.stop, actor=self.actor, now=self.now)
        if mail == "home":
            self.send_mail_to("")
        message = gettext("Your service will not stop. Any other request of yours still stands.")
        return Done(message, self.url("service"))
