"""SQLite's values in the text form of PostgreSQL's COPY, which is how a backup holds rows."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, time
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Field

_NULL = r"\N"
_ESCAPES = {"\\": "\\", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_ESCAPES["000"] = "\0"
_ESCAPED = {character: f"\\{code}" for code, character in _ESCAPES.items()}
_SPECIAL = re.compile(r"[\\\b\f\n\r\t\v\0]")
_ESCAPE = re.compile(r"\\([\\bfnrtv]|000)")
_NUL_IN_JSON = re.compile(r"(?<!\\)(\\\\)*\\u0000")


class _Form(NamedTuple):
    write: Callable[[Any], str]
    read: Callable[[str], object]


def _escape(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ESCAPED[found[0]], text)


def _unescape(cell: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPES[found[1]], cell) if "\\" in cell else cell


def _naive_utc(cell: str) -> str:
    """SQLite compares times as text, so they must be spelt exactly as Django spells them."""
    return str(datetime.fromisoformat(cell).astimezone(UTC).replace(tzinfo=None))


_TEXT, _INTEGER = _Form(_escape, _unescape), _Form(str, int)
_FORMS = {
    **dict.fromkeys(("CharField", "FileField", "JSONField", "SlugField", "TextField"), _TEXT),
    **dict.fromkeys(("AutoField", "BigAutoField", "IntegerField", "BigIntegerField"), _INTEGER),
    **{f"Positive{size}IntegerField": _INTEGER for size in ("Small", "", "Big")},
    "SmallIntegerField": _INTEGER,
    "BinaryField": _Form(lambda value: rf"\\x{value.hex()}", lambda cell: bytes.fromhex(cell[3:])),
    "BooleanField": _Form(lambda value: "t" if value else "f", lambda cell: cell == "t"),
    "DateField": _Form(str, str),
    "DateTimeField": _Form(lambda value: f"{value}+00", _naive_utc),
    "TimeField": _Form(str, lambda cell: str(time.fromisoformat(cell))),
    "UUIDField": _Form(lambda value: str(UUID(value)), lambda cell: UUID(cell).hex),
}


def to_lines(fields: Sequence[Field], rows: Sequence[Sequence[Any]]) -> bytes:
    writers = [_form(field).write for field in fields]
    columns = [
        [_NULL if value is None else write(value) for value in values]
        for write, values in zip(writers, zip(*rows, strict=True), strict=True)
    ]
    return "".join("\t".join(row) + "\n" for row in zip(*columns, strict=True)).encode()


def to_rows(fields: Sequence[Field], lines: Sequence[bytes]) -> list[tuple[Any, ...]]:
    readers = [_form(field).read for field in fields]
    columns = [
        [None if cell == _NULL else read(cell) for cell in cells]
        for read, cells in zip(readers, zip(*map(_split, lines), strict=True), strict=True)
    ]
    return list(zip(*columns, strict=True))


def misfits(fields: Sequence[Field], lines: Iterable[bytes]) -> Iterator[str]:
    """Text that SQLite took, and that PostgreSQL would refuse or cut."""
    texts = [(place, field) for place, field in enumerate(fields) if _form(field) is _TEXT]
    key = next(place for place, field in enumerate(fields) if field.primary_key)
    for cells in map(_split, lines if texts else ()):
        for place, field in texts:
            if fault := _fault(field, cells[place]):
                yield f"{field.model._meta.db_table} {cells[key]}: {field.column} {fault}."


def _fault(field: Field, cell: str) -> str | None:
    if cell == _NULL:
        return None
    text = _unescape(cell)
    if field.max_length and len(text) > field.max_length:
        return f"has {len(text)} characters, and the limit is {field.max_length}"
    is_json = "u0000" in text and field.get_internal_type() == "JSONField"
    if "\0" in text or (is_json and _NUL_IN_JSON.search(text)):
        return "holds a NUL character"
    return None


def _split(line: bytes) -> list[str]:
    return line[:-1].decode().split("\t")


def _form(field: Any) -> _Form:
    return _form(field.target_field) if field.is_relation else _FORMS[field.get_internal_type()]
