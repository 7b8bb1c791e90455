"""What a newcomer fills in: the starter book, and an empty table for each kind of file.

A table has no example rows, so none can be loaded by mistake.
"""

from collections.abc import Sequence
from pathlib import Path

from xlsxwriter.utility import xl_col_to_name

from accounts.loaders.accounts import input_columns
from billing.loaders.accounts import AccountLoader
from common.tables import Column
from common.tables.sheets import Sheet
from gasworks.catalogue import LOADERS
from tariffs.models import Utility

STARTER_BOOK = Path(__file__).with_name("starter.toml")


def blank_table(kind: str, utilities: Sequence[Utility]) -> Sheet:
    headers = [column.name for column in _columns(kind, utilities)]
    return Sheet(kind, headers, rows=tuple, is_text=True)


def blank_workbook(kind: str, utilities: Sequence[Utility]) -> list[Sheet]:
    return [blank_table(kind, utilities), explain_columns(kind, utilities)]


def explain_columns(kind: str, utilities: Sequence[Utility]) -> Sheet:
    """A name follows its column's letter. Alone, a loader could take its row for the headers."""
    rows = [
        (
            f"{xl_col_to_name(position)}: {column.name}",
            "Yes" if column.required else "",
            _meaning(column, utilities),
            ", ".join(column.synonyms),
        )
        for position, column in enumerate(_columns(kind, utilities))
    ]
    headers = ("Column", "Needed", "Holds", "Also known as")
    return Sheet("Columns", headers, lambda: rows, widths=(28, 9, 90, 60))


def _columns(kind: str, utilities: Sequence[Utility]) -> list[Column]:
    loader = LOADERS[kind]
    return [*loader.columns, *(input_columns(utilities) if loader is AccountLoader else ())]


def _meaning(column: Column, utilities: Sequence[Utility]) -> str:
    books = [utility.book for utility in utilities]
    codes = {
        "utility": [book.name for book in books],
        "schedule": [code for book in books for code in book.schedules],
        "series": [
            name
            for book in books
            for name, spec in book.inputs.items()
            if spec.type.can_be_published
        ],
    }
    if known := codes.get(column.name):
        return f"{column.help}. Yours: {', '.join(dict.fromkeys(known))}"
    return f"{column.help}. Write it as 2030-01-31" if column.name.endswith("date") else column.help
