from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from billing.documents.wording import day
from portal.forms import DayField
from portal.views.base import AccountForm, Words


class LineField(forms.CharField):
    """One line with single spaces, however it was typed or pasted."""

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class DayWithin(DayField):
    """The date picker offers only the days that will be accepted."""

    def __init__(self, first: date, last: date, **options: Any) -> None:
        super().__init__(**options)
        self.first, self.last = first, last
        self.widget.attrs |= {"min": first.isoformat(), "max": last.isoformat()}

    def validate(self, value: Any) -> None:
        super().validate(value)
        if not self.first <= value <= self.last:
            limits = {"first": day(self.first), "last": day(self.last)}
            raise forms.ValidationError(_("Choose a day from %(first)s to %(last)s.") % limits)


class ServiceForm(AccountForm):
    template_name = "portal/service/form.html"
    section = "service"
    back = "service"

    def terms(self) -> Sequence[Words]:
        """What to know before sending it."""
        return ()
