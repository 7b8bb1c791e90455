"""From a TOML file to a checked book."""

import codecs
import tomllib
from decimal import Decimal
from pathlib import Path

from pydantic import ValidationError

from common.refusals import Refusal
from tariffs.book.consistency import find_inconsistencies
from tariffs.book.mistakes import describe, from_validation
from tariffs.book.schema import Book

_SHIPPED = Path(__file__).parent.parent / "books"
MOST_BYTES = 5_000_000


def shipped_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_SHIPPED.glob("*.toml"))}


def find_book(name_or_path: str) -> Book:
    shipped = shipped_paths()
    try:
        source = read_source(shipped.get(name_or_path, Path(name_or_path)))
    except Refusal as refusal:
        raise Refusal(f"{refusal} The shipped books are {', '.join(shipped)}.") from None
    return parse_book(source)


def read_source(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise Refusal(f"Cannot read the book {path}: {cause}.") from None
    return decode_source(content, str(path))


def decode_source(content: bytes, name: str) -> str:
    if len(content) > MOST_BYTES:
        raise Refusal(f"{name} is over {MOST_BYTES:,} bytes, too large to be a tariff book.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        return text.replace("\r\n", "\n").replace("\r", "\n")
    raise Refusal(f"{name} is not text. Save the book as UTF-8.")


def parse_book(source: str) -> Book:
    """Refuses with every mistake in the book, each with its place."""
    try:
        raw = tomllib.loads(source, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise Refusal(f"The book is not valid TOML: {error}.") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise Refusal("The book has a number too long, or a list too deep, to be read.") from None
    mistakes = list(find_inconsistencies(raw))
    try:
        book = Book.model_validate(raw)
    except ValidationError as error:
        mistakes = from_validation(error) + mistakes
    if mistakes:
        raise Refusal(*dict.fromkeys(describe(mistake, raw) for mistake in mistakes))
    return book
