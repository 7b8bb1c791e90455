"""What staff's and customers' forms for bank details share."""

from typing import Any

from django import forms


class UnechoedInput(forms.TextInput):
    """Can be read while it is typed, but is never sent back in a page."""

    def __init__(self) -> None:
        super().__init__({"inputmode": "numeric", "autocomplete": "off"})

    def format_value(self, value: Any) -> None:
        return None
