"""Asking for work at the account's own premises."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.queries import is_in_service, meters_on_site
from common.money import format_money
from common.numbers import plain
from orders.operations.raising import raise_order
from orders.queries.requests import MeterTestOffer, meter_test_offer
from orders.rules.orders import Kind
from portal.forms import Form
from portal.operations.web_requests import ask_for_valve
from portal.throttles import throttle
from portal.views.base import Done, Words
from portal.views.service.base import ServiceForm
from tariffs.book import version_on
from tariffs.book.service_lines import ExcessFlowValves

_NOT_OFFERED = _("This cannot be ordered online for your account. Please call us.")
_MOST_IN_AN_HOUR = 10


class _TestForm(Form):
    attends = forms.BooleanField(label=_("I would like to be there for the test"), required=False)


class MeterTest(ServiceForm):
    title = _("Ask for a meter test")
    introduction = _("If you doubt your meter, we will test it and send you the result.")
    button = _("Ask for the test")
    form_class = _TestForm

    @cached_property
    def _offer(self) -> MeterTestOffer | None:
        return meter_test_offer(self.account, self.today)

    @cached_property
    def _meters(self) -> dict[str, Any]:
        return {each.number: each for each in meters_on_site(self.account)}

    def reasons_against(self) -> Sequence[Words]:
        is_open = self._offer and self._meters and is_in_service(self.account)
        return [] if is_open else [_NOT_OFFERED]

    def terms(self) -> list[str]:
        assert self._offer
        return list(_about_a_test(self._offer))

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if len(self._meters) > 1:
            form.fields["meter"] = forms.ChoiceField(
                label=gettext("Which meter?"),
                choices=[(number, number) for number in self._meters],
                widget=forms.RadioSelect,
            )
        return form

    def perform(self, attends: bool, meter: str = "") -> Done:
        throttle("work", self.account.pk, most=_MOST_IN_AN_HOUR)
        order = raise_order(
            Kind.METER_TEST,
            account=self.account,
            meter=self._meters.get(meter),
            instructions="The customer wishes to be present." if attends else "",
            customer_asked=True,
            actor=self.actor,
            now=self.now,
        )
        return Done(gettext("We have your request."), self.url("order", order.pk))


def _about_a_test(offer: MeterTestOffer) -> Iterator[str]:
    if offer.is_free:
        yield gettext("This test is free, whatever it shows.")
    elif offer.fee is None:
        yield gettext(
            "If the meter is accurate, you pay what the test costs us. If not, it is free."
        )
    else:
        words = gettext("If the meter is accurate, you pay %(fee)s with tax. If not, it is free.")
        yield words % {"fee": format_money(offer.fee)}
    if offer.tolerance_percent:
        words = gettext("A meter is accurate if it is within %(percent)s%% either way.")
        yield words % {"percent": plain(offer.tolerance_percent)}
    yield gettext("If it runs fast or slow, we replace it. Your past bills may go down or up.")
    if days := offer.business_days:
        yield ngettext(
            "We will test it within %(days)s business day.",
            "We will test it within %(days)s business days.",
            days,
        ) % {"days": days}


class _ValveForm(Form):
    details = forms.CharField(
        label=_("Anything we should know"),
        max_length=1000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )


class Valve(ServiceForm):
    title = _("Ask for an excess flow valve")
    introduction = _(
        "This valve cuts the flow of gas if the line to your building breaks, as it might during "
        "digging. It does not stop small leaks, or leaks indoors."
    )
    button = _("Ask for an estimate")
    form_class = _ValveForm

    @cached_property
    def _offer(self) -> ExcessFlowValves | None:
        return version_on(self.utility.book.excess_flow_valves, self.today)

    def reasons_against(self) -> Sequence[Words]:
        return [] if self._offer and is_in_service(self.account) else [_NOT_OFFERED]

    def terms(self) -> list[str]:
        assert self._offer
        return [
            gettext("We check that your line can take one, and give you a free estimate."),
            gettext(
                "If you go ahead, you pay the actual cost and any tax. %(percent)s%% of the "
                "estimate is due before the work."
            )
            % {"percent": self._offer.deposit_percent},
            ngettext(
                "Whatever is unpaid %(days)s day after the work goes on your gas bill.",
                "Whatever is unpaid %(days)s days after the work goes on your gas bill.",
                self._offer.days_to_pay,
            )
            % {"days": self._offer.days_to_pay},
        ]

    def perform(self, details: str) -> Done:
        throttle("work", self.account.pk, most=_MOST_IN_AN_HOUR)
        valve = ask_for_valve(self.account, details=details, actor=self.actor, now=self.now)
        return Done(gettext("We have your request."), self.url("agreement", valve.pk))
