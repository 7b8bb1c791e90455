"""Finding a text file's encoding, and proving it on the whole file before a row is read."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from common.tables import limits
from common.tables.notes import Notes
from common.tables.refusals import FileRefusal, quoted

_SAMPLE_SIZE = 4096
_CHUNK_CHARACTERS = 1 << 20
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# What UTF-8's accented letters and curly quotes look like when they are read as cp1252.
# A file that has them mixes two encodings, and either would garble some of its names.
_MISREAD_UTF8 = re.compile("Ã[\xa0-\xbf]|â€")


def find_encoding(path: Path, stated: str | None, notes: Notes) -> str:
    """A byte-order mark, else the stated encoding, else UTF-16's zeros, UTF-8 or cp1252."""
    with path.open("rb") as stream:
        start = stream.read(_SAMPLE_SIZE)
    known = _marked_encoding(start) or stated or _unmarked_utf16(start)
    _refuse_other_formats(start, known or "cp1252")

    if known:
        if _decodes(path, known):
            return known
    elif _decodes(path, "utf-8"):
        return "utf-8"
    elif _decodes(path, "cp1252", is_guess=True):
        notes.add(
            "The file is not UTF-8, so it was read as cp1252 (Windows, Western European). "
            "If accented letters look wrong, give --encoding."
        )
        return "cp1252"
    expected = known or "utf-8"
    raise FileRefusal(
        f"Row {_first_undecodable_row(path, expected)} is not valid "
        f"{expected.removesuffix('-sig')} text. "
        "Correct it, or give the file's encoding with --encoding."
    )


def _marked_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every second byte of Latin text is zero."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _refuse_other_formats(start: bytes, encoding: str) -> None:
    try:
        text = start.decode(encoding, errors="replace")
    except (LookupError, ValueError):
        raise FileRefusal(f"Unknown encoding {quoted(encoding)}: try utf-8 or cp1252.") from None
    is_binary = len(_BINARY.findall(text)) > max(2, len(text) // 20)
    if is_binary or text.lstrip().lower().startswith(("%pdf", "<?xml", "<html", "<!doctype")):
        raise FileRefusal("The file is not a table. Save it as CSV or as an xlsx workbook.")


def _first_undecodable_row(path: Path, encoding: str) -> int:
    row = 1
    with suppress(UnicodeError), path.open(encoding=encoding, errors="replace") as stream:
        while chunk := stream.read(_CHUNK_CHARACTERS):
            sound, fault, _ = chunk.partition("\N{REPLACEMENT CHARACTER}")
            row += sound.count("\n")
            if fault:
                break
    return row


def _decodes(path: Path, encoding: str, *, is_guess: bool = False) -> bool:
    """Lines are counted on the way, so that too long a file is refused before it is parsed."""
    line_feeds = returns = 0
    try:
        with path.open(encoding=encoding, newline="") as stream:
            while chunk := stream.read(_CHUNK_CHARACTERS):
                line_feeds += chunk.count("\n")
                returns += chunk.count("\r")
                if max(line_feeds, returns) > limits.MAX_ROWS + 1:
                    raise FileRefusal(
                        f"The file has more than the limit of {limits.MAX_ROWS:,} rows. Split it."
                    )
                if is_guess and _MISREAD_UTF8.search(chunk):
                    return False
    except UnicodeError:
        return False
    return True
