"""Numbers as people and spreadsheets write them."""

import re

POINT = "."
COMMA = ","
LONGEST_NUMBER = 64

_CURRENCY = r"(?:(?:US|CA|C)?\$|[€£]|USD|CAD|EUR)"
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*){_CURRENCY}?(?P<between>[-+( ]*)"
    r"(?P<figures>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<after>[-) ]*){_CURRENCY}?(?P<last>[-) ]*)"
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_TYPOGRAPHY = str.maketrans("−–’", "--'") | _FULL_WIDTH


def _figures(mark: str, thousands_mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands_mark}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(rf"(?=.*\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?")


_FIGURES = {POINT: _figures(POINT, COMMA), COMMA: _figures(COMMA, POINT)}


def standardise(text: str, mark: str) -> str | None:
    """`($1,234.50)` as `-1234.50`. None unless it is a number with this decimal mark."""
    if len(text) > LONGEST_NUMBER:
        return None
    if text.isascii() and text.replace(mark, "", 1).isdigit():
        return text.replace(mark, POINT)

    dressed = _DRESSED.fullmatch(text.translate(_TYPOGRAPHY))
    if dressed is None:
        return None
    sign = _SIGNS.get("".join(dressed.group("before", "between", "after", "last")).replace(" ", ""))
    figures = _FIGURES[mark].fullmatch(dressed["figures"])
    if sign is None or figures is None:
        return None
    whole = figures["whole"].replace(figures["gap"] or " ", "")
    return f"{sign}{whole}.{figures['fraction'] or ''}{dressed['exponent'] or ''}"
