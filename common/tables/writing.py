"""Writing CSV for other programs and for spreadsheets."""

import csv
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Protocol

from common.tables.formulas import guard


class _Writable(Protocol):
    def write(self, text: str, /) -> object: ...


def write_csv(stream: _Writable, headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Lines end in CRLF, as RFC 4180 has it, so open a file with `newline=""`."""
    writer = csv.writer(stream)
    writer.writerow(map(_cell, headers))
    writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return guard(str(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return str(value)
    return "" if value is None else guard(str(value))
