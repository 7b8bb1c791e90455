"""The general document: a letterhead, an address for a window envelope, a title and blocks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from common.paper.blocks import Block
from common.paper.typesetting import typeset

_STATE = r"[A-Z]{2}"
_POSTCODE = r"\d{5}(?:-\d{4})?|[A-Z]\d[A-Z] ?\d[A-Z]\d"
_COMMA_BETWEEN_LINES = re.compile(rf",(?! *(?:{_STATE})? *(?:{_POSTCODE})? *(?:,|$))")


@dataclass(frozen=True)
class Sender:
    name: str
    lines: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Letter:
    sender: Sender
    title: str
    blocks: Sequence[Block]
    addressee: Sequence[str] = ()
    """With none, as for a report, no room is left for the envelope's window."""
    reference: Sequence[tuple[str, str]] = ()
    """Labelled values beside the letterhead, such as the date and the account."""


def letters_pdf(letters: Sequence[Letter]) -> bytes:
    """Each starts a new page, and counts its own pages."""
    return typeset("common/paper/letters.typ", letters, title=letters[0].title)


def address_lines(address: str) -> list[str]:
    """An address kept on one line is broken at its commas, but not before a state or postcode."""
    lines = address.strip().splitlines()
    if len(lines) == 1:
        lines = _COMMA_BETWEEN_LINES.split(lines[0])
        # More lines than these would not show in the envelope's window.
        lines = [",".join(lines[:-2]), *lines[-2:]]
    return [line.strip() for line in lines if line.strip()]
