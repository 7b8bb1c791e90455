"""The parameters in force at a point, and finding one by name."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from common.refusals import Refusal
from supply.rules.quality.substances import COMPONENTS, RELATIVE_DENSITY, USUAL_NAMES
from supply.rules.quality.units import Kind, find_unit
from supply.rules.quality.verdicts import Limit
from tariffs.book.quality import Basis, GasQuality, Method, ReferenceConditions

_NO_LIMIT = Limit()
_FOOTNOTE = re.compile(r"\s[¹²³⁴⁵⁶⁷⁸⁹]\s*$")


@dataclass(frozen=True, slots=True)
class Parameter:
    """One of the book's parameters, a component of a composition, or an extra constituent."""

    code: str
    name: str
    unit: str
    conditions: ReferenceConditions
    limit: Limit = _NO_LIMIT
    basis: Basis | None = None
    qualitative: bool = False
    filter_microns: Decimal | None = None
    parts: tuple[str, ...] = ()
    methods: tuple[Method, ...] = (Method.LAB,)
    origins: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()


class Specification:
    """The book's terms, with a point's extra constituents and its own limits.

    `limits` holds agreed or deviated limits by code. Each replaces the book's whole limit.
    `parameters` holds everything that can be reported by code, with the book's first.
    """

    def __init__(
        self,
        terms: GasQuality,
        limits: Mapping[str, Limit] | None = None,
        extras: Iterable[Parameter] = (),
    ) -> None:
        self.terms = terms
        self.parameters = {code: _from_book(terms, code) for code in terms.parameters}
        for each in _composition(terms.conditions):
            self.parameters.setdefault(each.code, each)
        self.parameters |= {extra.code: extra for extra in extras}
        for code, limit in (limits or {}).items():
            if code in self.parameters:
                self.parameters[code] = replace(self.parameters[code], limit=limit)
        self._codes = {
            _key(name): code for code in self.parameters for name in USUAL_NAMES.get(code, ())
        } | {
            _key(name): code
            for code, each in self.parameters.items()
            for name in (code, each.name, *each.aliases)
        }

    def get(self, name: str) -> Parameter | None:
        """By its code, the filing's name or a usual one, in any case."""
        name = _FOOTNOTE.sub("", name)
        if code := self._codes.get(_key(name)):
            return self.parameters[code]
        first, *asides = re.split(r"[(),]", name)
        code = self._codes.get(_key(first))
        if code and all(self._adds_nothing(aside, code) for aside in asides):
            return self.parameters[code]
        return None

    def find(self, name: str) -> Parameter:
        """As `get`, but an unknown name is refused."""
        if (parameter := self.get(name)) is None:
            raise Refusal(
                f"{name!r} is not a parameter of the tariff, a component of gas "
                "or an extra constituent of this point."
            )
        return parameter

    def required(self, origin: str) -> list[Parameter]:
        """The tests that gas of an origin owes, with the extra constituents last."""
        self.terms.check_origin(origin)
        return [each for each in self.parameters.values() if origin in each.origins]

    def _adds_nothing(self, aside: str, code: str) -> bool:
        """As in "Oxygen (O2)" or "Oxygen, %". "Heating value (net)" is something else."""
        if self._codes.get(_key(aside)) == code or _key(aside) in ("", "gross"):
            return True
        try:
            find_unit(aside, self.terms.conditions)
        except Refusal:
            return False
        return True


def extra_constituent(
    terms: GasQuality, name: str, unit: str = "", limit: Limit = _NO_LIMIT
) -> Parameter:
    """A test that the utility adds for a point, whatever its origin.

    One of the book's parameters keeps the book's unit and limit. Anything else is tested in a lab,
    and passes or fails by the lab's finding if it is given no limit.
    """
    origins = tuple(terms.origins)
    known = Specification(terms).get(name)
    if known and known.code in terms.parameters:
        return replace(known, origins=origins)
    code = known.code if known else "-".join(_words(name))
    if not code:
        raise Refusal("Give the constituent a name.")
    if find_unit(unit, terms.conditions).kind is Kind.RATIO and limit and code != RELATIVE_DENSITY:
        raise Refusal(f"Give the unit of the limit on {name}.")
    return Parameter(
        code, name.strip(), unit, terms.conditions, limit, qualitative=not limit, origins=origins
    )


def _from_book(terms: GasQuality, code: str) -> Parameter:
    filed = terms.parameters[code]
    return Parameter(
        code=code,
        name=filed.name,
        unit=filed.unit,
        conditions=terms.conditions,
        limit=Limit(filed.low, filed.high, filed.strict),
        basis=filed.basis,
        qualitative=filed.qualitative,
        filter_microns=filed.filter_microns,
        parts=filed.parts,
        methods=filed.methods,
        origins=filed.origins,
        aliases=filed.aliases,
    )


def _composition(conditions: ReferenceConditions) -> list[Parameter]:
    return [
        Parameter(RELATIVE_DENSITY, "Relative Density", "", conditions),
        *(Parameter(code, each.name, "%", conditions) for code, each in COMPONENTS.items()),
    ]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())


def _key(name: str) -> str:
    return "".join(word for word in _words(name) if word not in ("total", "and"))
