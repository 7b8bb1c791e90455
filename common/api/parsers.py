import json
from decimal import Decimal
from typing import IO, Any, NoReturn

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

_DEEPEST = 20


class ExactJSONParser(JSONParser):
    """A number with a fraction becomes a Decimal, never a float."""

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            body = json.load(stream, parse_float=Decimal, parse_constant=_refuse_constant)
            _check_depth(body, _DEEPEST)
        except RecursionError:
            raise ParseError("The body is nested too deeply.") from None
        except ArithmeticError:
            raise ParseError("The body holds a number that is out of range.") from None
        except ValueError as fault:
            raise ParseError(f"The body is not JSON: {fault}.") from None
        return body


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


def _check_depth(value: object, levels_left: int) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise RecursionError
        for inner in value.values() if isinstance(value, dict) else value:
            _check_depth(inner, levels_left - 1)
