"""A result as a lab writes it: a number, a bound, a non-detect or a finding."""

import re
import unicodedata
from decimal import Decimal
from enum import StrEnum

from common.numbers import to_decimal
from common.refusals import Refusal


class Form(StrEnum):
    """What a result says. The first five come with a number."""

    EXACT = "="
    BELOW = "<"
    AT_MOST = "<="
    ABOVE = ">"
    AT_LEAST = ">="
    NOT_DETECTED = "ND"
    PASSED = "pass"
    FAILED = "fail"
    FILTERED = "filter"


_NOT_DETECTED = (
    r"n\.?d\.?|n/d|bdl|(?:not|non|none)[ -]?detect(?:ed|able)?|absent|< ?(?:m?dl|lod|rl)"
)
_WORDS = {
    Form.NOT_DETECTED: re.compile(_NOT_DETECTED),
    Form.PASSED: re.compile(r"pass(?:ed)?|ok|acceptable|no interference|comm(?:\.|ercially)? free"),
    Form.FAILED: re.compile(r"fail(?:ed)?|unacceptable|interference|interferes"),
    Form.FILTERED: re.compile(r"filter(?:ed| installed| fitted)?"),
}
_DETECTION_LIMIT = re.compile(rf"(?:{_NOT_DETECTED}) ?\(? ?<? ?([0-9.][^()]*?) ?\)?")
_BOUND = re.compile(r"([<>]=?|=)? ?(.*)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?")
_POWER_OF_TEN = re.compile(r" ?[x×*] ?10 ?\^ ?")
_SUPERSCRIPT = re.compile("(?<=[0-9 ])(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])")
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "–": "-"})
_SWAP_MARKS = str.maketrans(",.", ".,")


def parse_value(text: str, *, decimal_comma: bool = False) -> tuple[Form, Decimal | None]:
    """Read `0.2`, `-40`, `6.4x10^7`, `<0.01`, `>5`, `ND`, `ND (<0.01)`, `pass` or `filter`."""
    # Normalising alone would turn 10⁷ into 107.
    tidy = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub("^", text))
    tidy = " ".join(tidy.translate(_SIGNS).lower().split())
    for form, words in _WORDS.items():
        if words.fullmatch(tidy):
            return form, None
    if stated := _DETECTION_LIMIT.fullmatch(tidy):
        tidy = f"<{stated[1]}"
    sign, digits = _BOUND.findall(tidy)[0]
    thousands = not decimal_comma and bool(_THOUSANDS.fullmatch(digits))
    if decimal_comma and _THOUSANDS.fullmatch(swapped := digits.translate(_SWAP_MARKS)):
        digits, thousands = swapped, True
    digits = _POWER_OF_TEN.sub("e", digits.replace(",", "" if thousands else "."))
    if not _NUMBER.fullmatch(digits):
        raise Refusal(f"The value must be a number, a bound such as <0.01, or ND, not {text!r}.")
    return Form(sign or "="), to_decimal(digits, "The value")
