"""Checks on a book's inputs, and on each place that names an input, schedule, rider or fee."""

from collections.abc import Iterator
from decimal import Decimal

from common.refusals import Refusal
from common.units import parse_heat_unit
from tariffs.book import raw
from tariffs.book.mistakes import Mistake, Place, suggestion
from tariffs.book.versions import CustomerClass

NUMERIC = ("demand", "quantity", "price", "fraction", "factor")
_RESERVED = ("month", "day", "usage", "bill", "season", "class")


class References:
    def __init__(self, book: raw.Table) -> None:
        self._book = book
        self._declared = {
            name: raw.table(book["inputs"], name) for name in raw.table(book, "inputs")
        }
        self._inputs = self._declared | {"class": {"type": "choice", "options": [*CustomerClass]}}
        if seasons := raw.table(book, "seasons"):
            self._inputs["season"] = {"type": "choice", "options": list(seasons)}

    def declarations(self) -> Iterator[Mistake]:
        for name, spec in self._declared.items():
            place = ("inputs", name)
            if name in _RESERVED:
                yield Mistake(place, "this name is reserved; choose another")
            if (spec.get("type") == "choice") != bool(spec.get("options")):
                yield Mistake((*place, "options"), "a choice, and only a choice, lists its options")
            if "default" in spec and not self._accepts(name, spec["default"]):
                yield Mistake((*place, "default"), f"{spec['default']!r} is no value of this input")
            if spec.get("parts") and (spec.get("type") != "price" or "default" in spec):
                yield Mistake((*place, "parts"), "belongs only to a price that has no default")
            for part in raw.words(spec, "parts"):
                yield from self.input((*place, "parts"), part, ("price",))
                if raw.table(self._declared, part).get("parts"):
                    yield Mistake((*place, "parts"), f"{part!r} has parts of its own")

    def input(self, place: Place, name: object, types: tuple[str, ...]) -> Iterator[Mistake]:
        if not isinstance(name, str):
            return
        if name not in self._inputs:
            yield Mistake(place, f"no input {name!r} is declared{suggestion(name, self._inputs)}")
        elif self._inputs[name].get("type") not in types:
            yield Mistake(place, f"input {name!r} must be of type {' or '.join(types)}")

    def code(self, place: Place, section: str, code: object) -> Iterator[Mistake]:
        """Of one of the `schedules`, `riders` or `fees`."""
        known, noun = raw.table(self._book, section), section.removesuffix("s")
        if isinstance(code, str) and code not in known:
            yield Mistake(place, f"no {noun} {code!r}{suggestion(code, known)}")

    def services(self, *schedules: object) -> set[str]:
        return {
            str(version.get("service", "delivery"))
            for place, version in raw.versions(self._book, "schedules")
            if place[1] in schedules
        }

    def heat_content(self, place: Place, name: object) -> Iterator[Mistake]:
        yield from self.input(place, name, ("factor",))
        if isinstance(name, str) and name in self._declared:
            try:
                parse_heat_unit(str(self._declared[name].get("unit", "")))
            except Refusal as refusal:
                yield Mistake(("inputs", name, "unit"), str(refusal))

    def condition(self, place: Place, name: str, wanted: object) -> Iterator[Mistake]:
        wrong = list(self.input(place, name, ("choice", "flag")))
        values = wanted if wanted and isinstance(wanted, list) else [wanted]
        yield from wrong or (
            Mistake(place, f"{name} is never {value!r}")
            for value in values
            if not self._accepts(name, value)
        )

    def figure(self, place: Place, figure: object, types: tuple[str, ...]) -> Iterator[Mistake]:
        """`types` are the kinds of input that may supply the figure."""
        if not isinstance(figure, dict):
            return
        if isinstance(by := figure.get("by"), str):
            yield from self._options(place, by, [key for key in figure if key != "by"])
            for key, each in figure.items():
                yield from self.figure((*place, key), each, types)
        elif not types:
            yield Mistake(place, "must be a number or a table by choice; see blocks_times")
        else:
            for name in [figure.get("input"), *raw.words(figure, "lower_of")]:
                yield from self.input(place, name, types)

    def _options(self, place: Place, name: str, given: list[str]) -> Iterator[Mistake]:
        if wrong := list(self.input(place, name, ("choice",))):
            yield from wrong
            return
        options = raw.words(self._inputs[name], "options")
        for option in options:
            if option not in given:
                yield Mistake(place, f"gives no figure for {name} = {str(option)!r}")
        for option in given:
            if option not in options:
                yield Mistake(place, f"{name} is never {option!r}{suggestion(option, options)}")

    def _accepts(self, name: str, value: object) -> bool:
        spec = self._inputs[name]
        if spec.get("type") == "choice":
            return value in raw.words(spec, "options")
        if spec.get("type") == "flag" or isinstance(value, bool):
            return spec.get("type") == "flag" and isinstance(value, bool)
        return isinstance(value, int | Decimal) and Decimal(value).is_finite()
