"""Tariff books: their shape, and reading and checking them. Nothing here needs Django."""

from tariffs.book.assumptions import find_assumptions
from tariffs.book.charges import Category, Charge, Input, InputType
from tariffs.book.reading import find_book, parse_book, read_source, shipped_paths
from tariffs.book.schema import Book, Schedule
from tariffs.book.versions import CustomerClass, version_on

__all__ = [
    "Book",
    "Category",
    "Charge",
    "CustomerClass",
    "Input",
    "InputType",
    "Schedule",
    "find_assumptions",
    "find_book",
    "parse_book",
    "read_source",
    "shipped_paths",
    "version_on",
]
