"""Documents for printing and mailing, as tagged PDF."""

from common.paper.blocks import (
    Block,
    Box,
    Bullets,
    Cell,
    Details,
    Heading,
    Paragraph,
    Signatures,
    Table,
)
from common.paper.letters import Letter, Sender, address_lines, letters_pdf
from common.paper.typesetting import typeset

__all__ = [
    "Block",
    "Box",
    "Bullets",
    "Cell",
    "Details",
    "Heading",
    "Letter",
    "Paragraph",
    "Sender",
    "Signatures",
    "Table",
    "address_lines",
    "letters_pdf",
    "typeset",
]
