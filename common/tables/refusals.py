"""Saying no to a whole file, and quoting its contents safely."""

from common.refusals import Refusal
from common.tables import limits

_LONGEST_QUOTATION = 70


class FileRefusal(Refusal):
    """The whole file cannot be trusted, so skipping its bad rows is no remedy."""


def overlong_row(number: int) -> FileRefusal:
    return FileRefusal(
        f"Row {number} is longer than the limit of {limits.MAX_ROW_CHARACTERS:,} characters."
    )


def quoted(value: str) -> str:
    """A cell for a message: short, and with control characters spelled out."""
    if len(value) > _LONGEST_QUOTATION:
        value = f"{value[:_LONGEST_QUOTATION]}..."
    return repr(value)
