"""What the pages about help with paying share."""

from abc import ABC, abstractmethod
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.http import HttpResponse

from portal.forms import Form
from portal.views.base import AccountForm


class HelpForm(AccountForm):
    section = "help"
    back: ClassVar[str] = "help"


class ShownForm(Form):
    shown = forms.DecimalField(widget=forms.HiddenInput, max_digits=14, decimal_places=2)


class Agreement(HelpForm, ABC):
    """Sends back the sum that it showed, so that nobody agrees to one that they have not seen."""

    form_class: type[Form] = ShownForm

    @abstractmethod
    def sum_to_show(self) -> Decimal | None: ...

    def get_initial(self) -> dict[str, Any]:
        return {"shown": self.sum_to_show()}

    def form_invalid(self, form: Any) -> HttpResponse:
        form.data = form.data.copy()
        form.data["shown"] = self.sum_to_show()
        return super().form_invalid(form)
