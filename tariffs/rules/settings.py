"""Any part of a book as a flat list of settings in words, to be shown or compared."""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple, cast

from common.money import format_rate
from common.numbers import grouped
from common.units import Unit
from tariffs.book import Book, Charge, Schedule, version_on
from tariffs.book.figures import ByChoice, FromInputs
from tariffs.book.versions import Part, Version

_CODED = {"schedules": "Schedule", "riders": "Rider", "fees": "Fee"}
_DATING = ("effective", "until", "revision", "source", "assumed")
_IN_THE_RATE = ("code", "per", "unit", "in_cents")


class Setting(NamedTuple):
    label: str
    text: str
    number: Decimal | None
    pattern: str
    goes_without_saying: bool
    """A default or a name: not worth a mention when its whole table comes or goes."""


Settings = dict[tuple[str, ...], Setting]


class Series(NamedTuple):
    """The dated versions of one schedule, rider, fee or table of terms."""

    section: str
    code: str
    versions: tuple[Version, ...]

    @property
    def is_terms(self) -> bool:
        return self.section not in _CODED

    @property
    def prices_bills(self) -> bool:
        return self.section in ("schedules", "riders")

    def on(self, day: date) -> Version | None:
        return version_on(self.versions, day)

    def name(self, version: Version) -> str:
        if self.is_terms:
            return _words(self.section).capitalize()
        title = getattr(version, "title", "") or getattr(version, "description", "")
        return f"{title} ({_CODED[self.section].lower()} {self.code})"

    def settings(self, version: Version | None) -> Settings:
        place = _Place(gas=version.unit.label) if isinstance(version, Schedule) else _Place()
        return dict(_table(version, place, skipped=_DATING)) if version else {}


def series_of(book: Book) -> dict[tuple[str, str], Series]:
    found = []
    for section, value in book:
        if section in _CODED:
            found += [Series(section, code, versions) for code, versions in value.items()]
        elif isinstance(value, tuple):
            found.append(Series(section, "", value))
    return {(each.section, each.code): each for each in found}


def undated_settings(book: Book) -> Settings:
    dated = tuple(name for name, value in book if isinstance(value, tuple))
    return dict(_table(book, _Place(), skipped=(*_CODED, *dated)))


class _Place(NamedTuple):
    key: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    pattern: str = "{}"
    """How a figure is written here."""
    gas: str = "unit of gas"

    def under(self, key: str, label: str) -> "_Place":
        return self._replace(key=(*self.key, key), labels=(*self.labels, label))

    def setting(self, value: object, *, is_obvious: bool) -> Setting:
        label = ", ".join(filter(None, self.labels))
        number = value if isinstance(value, Decimal) else None
        text = _text(value, self.pattern)
        return Setting(label[:1].upper() + label[1:], text, number, self.pattern, is_obvious)


_Found = Iterator[tuple[tuple[str, ...], Setting]]


def _table(part: Part, place: _Place, skipped: tuple[str, ...] = ("assumed",)) -> _Found:
    for name, value in part:
        if name not in skipped:
            is_default = value == type(part).model_fields[name].default
            label = "" if name in ("charges", "blocks", "rate", "percent") else _words(name)
            inner = place.under(name, label)._replace(pattern=_pattern(part, name, place))
            yield from _walk(value, inner, is_default or name in ("title", "description"))


def _walk(value: object, place: _Place, is_obvious: bool = False) -> _Found:
    match value:
        case None | ():
            pass
        case Charge():
            yield from _table(value, place, skipped=("assumed", *_IN_THE_RATE))
        case Part():
            yield from _table(value, place)
        case ByChoice():
            for option, figure in value.options.items():
                yield from _walk(
                    figure, place.under(f"{value.by}={option}", f"{value.by} {option}")
                )
        case dict():
            for key, each in value.items():
                yield from _walk(each, place.under(str(key), _words(str(key))))
        case (Charge(), *_):
            for charge in cast(tuple[Charge, ...], value):
                yield from _walk(charge, place.under(charge.code, charge.description))
        case (Part(), *_):
            noun = "block" if place.key[-1] == "blocks" else "no."
            for number, each in enumerate(value, 1):
                yield from _walk(each, place.under(str(number), f"{noun} {number}"))
        case _:
            yield place.key, place.setting(value, is_obvious=is_obvious)


def _pattern(part: Part, name: str, outer: _Place) -> str:
    """A charge sets that of its rates, which its blocks inherit."""
    if isinstance(part, Charge) and name in ("rate", "blocks"):
        per = part.unit.label if part.unit else outer.gas if part.per == "usage" else part.per
        return f"{{}}¢ per {per}" if part.in_cents else f"${{}} per {per}"
    if name.endswith("percent"):
        return "{}%"
    return {"rate": outer.pattern, "amount": "${}", "minimum": "${}"}.get(name, "{}")


def _text(value: object, pattern: str = "{}") -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case Decimal() if pattern.startswith("$"):
            return pattern[1:].format(format_rate(value))
        case Decimal() | int():
            return pattern.format(grouped(Decimal(value)))
        case FromInputs():
            lower = "the lower of " if value.names[1:] else ""
            return pattern.lstrip("$").format(f"[{lower}{' and '.join(value.names)}]")
        case Unit():
            return value.label
        case time():
            return value.isoformat().removesuffix(":00")
        case tuple():
            return ", ".join(map(_text, value))
    return str(value)


def _words(key: str) -> str:
    return key.replace("_", " ")
