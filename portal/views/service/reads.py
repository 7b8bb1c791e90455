from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Meter
from accounts.queries import meters_in_place
from billing.documents.wording import day
from billing.operations.customer_reads import (
    Doubtful,
    Fate,
    reads_with_staff,
    reasons_against_reading,
    send_reads,
)
from billing.queries.customer_reads import last_sighting
from portal.throttles import throttle
from portal.views.base import Done, Words
from portal.views.service.base import ServiceForm

_WHAT_NEXT = {
    Fate.TO_BE_BILLED: _(
        "Thank you. Your next bill will use this read, unless we get a later one."
    ),
    Fate.KEPT: _(
        "Thank you. Your bill is not due to be worked out yet, so we will keep this read and use "
        "it if we have to estimate."
    ),
    Fate.WITH_STAFF: _("Thank you. One of us will check this read before it is used on a bill."),
}


class _RegisterField(forms.CharField):
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off", "class": "register"})

    def __init__(self, dials: int, **options: Any) -> None:
        super().__init__(**options)
        self._dials = dials

    def clean(self, value: Any) -> Decimal:
        digits = "".join(super().clean(value).split())
        if not (digits.isdecimal() and len(digits.lstrip("0")) <= self._dials):
            words = ngettext(
                "Enter just the %(dials)s digit that the meter shows.",
                "Enter just the %(dials)s digits that the meter shows, with no point or comma.",
                self._dials,
            )
            raise forms.ValidationError(words % {"dials": self._dials})
        return Decimal(digits)


class SendRead(ServiceForm):
    template_name = "portal/service/read.html"
    title = _("Send a meter read")
    button = _("Send my read")
    queried = ""
    """The figures that the customer is asked to check. A tick vouches for these and no others."""

    @cached_property
    def _meters(self) -> dict[str, Meter]:
        meters = [each.meter for each in meters_in_place(self.account)]
        return {f"read_{each.pk}" if len(meters) > 1 else "read": each for each in meters}

    def reasons_against(self) -> Sequence[Words]:
        return reasons_against_reading(self.account, self.today)

    def is_with_staff(self) -> bool:
        return reads_with_staff(self.account, self.today).filter(closed_at=None).exists()

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        for name, meter in self._meters.items():
            label = gettext("What does meter %(number)s show today?") % {"number": meter.number}
            form.fields[name] = _RegisterField(
                meter.dials, label=label, help_text=self._last(meter)
            )
        return form

    def perform(self, **values: Decimal) -> Done:
        throttle("read", self.account.pk, most=20)
        figures = " ".join(f"{value:f}" for value in values.values())
        try:
            fate = send_reads(
                self.account,
                {self._meters[name]: value for name, value in values.items()},
                looked_again=self.request.POST.get("checked") == figures,
                actor=self.actor,
                now=self.now,
            )
        except Doubtful:
            self.queried = figures
            raise
        slip = gettext("Made a slip? Send the right read today and it will replace this one.")
        return Done(f"{_WHAT_NEXT[fate]} {slip}")

    def _last(self, meter: Meter) -> str:
        last = last_sighting(self.account, meter, before=self.today + timedelta(days=1))
        words = gettext("Your last read was %(read)s, on %(day)s.")
        return words % {"read": last.shown, "day": day(last.date)} if last else ""
