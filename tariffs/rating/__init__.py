"""The rating engine: from a book, a period and a quantity to bill lines. Pure, on Decimal."""

from tariffs.rating.engine import Tariff
from tariffs.rating.inputs import dump_inputs, parse_inputs, parse_negotiated
from tariffs.rating.results import Inputs, InputValue, Line, Rating, Service, Share

__all__ = [
    "InputValue",
    "Inputs",
    "Line",
    "Rating",
    "Service",
    "Share",
    "Tariff",
    "dump_inputs",
    "parse_inputs",
    "parse_negotiated",
]
