"""What the portal's forms share."""

import uuid
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.money import CENT, round_money
from common.staff.fields import DATE_RANGE


class Form(forms.Form):
    """Carries a one-time token, so that a double tap or a retry does nothing twice."""

    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.label_suffix = ""


class AmountField(forms.DecimalField):
    """Takes a sum as people type it, such as `$1,234.50`."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})
    default_error_messages = {"invalid": _("Enter an amount, such as 45.50.")}

    def __init__(self, *, min_value: Decimal = CENT, **options: Any) -> None:
        super().__init__(max_digits=10, decimal_places=2, min_value=min_value, **options)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            whole, point, cents = value.strip().removeprefix("$").partition(".")
            first, *thousands = whole.split(",")
            if all(len(group) == 3 for group in thousands):
                value = "".join([first, *thousands, point, cents])
        return super().to_python(value)


def amount_asked(request: HttpRequest) -> Decimal | None:
    """The sum that a link to a payment page suggests. One that makes no sense is ignored."""
    try:
        return round_money(AmountField().clean(request.GET.get("amount")))
    except forms.ValidationError:
        return None


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    default_validators = [*DATE_RANGE]
