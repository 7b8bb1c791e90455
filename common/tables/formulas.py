"""The wrappings that make a spreadsheet leave text alone."""

import re

# Text that already looks guarded is guarded again, so that unguarding gives it back unchanged.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def unwrap(text: str) -> str:
    """`00123` from `="00123"` or `'00123`, the two ways to keep leading zeros."""
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text[1:].lstrip() if text.startswith("'") else text
