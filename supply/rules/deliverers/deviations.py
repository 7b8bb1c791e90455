"""A point's own limits: deviations, agreed limits and extra constituents."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from common.periods import add_months
from supply.rules.quality import Limit, Specification, extra_constituent
from tariffs.book.quality import GasQuality, QualityParameter


class Variation(StrEnum):
    """A later kind prevails over an earlier one."""

    EXTRA = "extra-constituent"
    AGREED = "agreed-limit"
    DEVIATION = "deviation"


class OwnLimit(NamedTuple):
    kind: Variation
    parameter: str
    """Its code."""
    name: str
    unit: str
    limit: Limit
    start_date: date
    end_date: date | None
    """The first day on which it no longer holds."""

    def holds_on(self, day: date) -> bool:
        return self.start_date <= day and (self.end_date is None or day < self.end_date)


@dataclass(frozen=True)
class OwnLimits:
    entries: tuple[OwnLimit, ...] = ()

    def on(self, day: date) -> tuple[OwnLimit, ...]:
        """Days with equal answers have the same specification, so this can key a cache."""
        held = (each for each in self.entries if each.holds_on(day))
        return tuple(sorted(held, key=lambda each: list(Variation).index(each.kind)))

    def specification(self, terms: GasQuality, day: date) -> Specification:
        held = self.on(day)
        return Specification(
            terms,
            {each.parameter: each.limit for each in held if each.kind is not Variation.EXTRA},
            [
                extra_constituent(terms, each.name, each.unit, each.limit)
                for each in held
                if each.kind is Variation.EXTRA
            ],
        )


def widened(usual: Limit, low: Decimal | None, high: Decimal | None) -> Limit:
    """A side that the request leaves alone stays as it was."""
    return Limit(
        usual.low if low is None else low,
        usual.high if high is None else high,
        usual.strict and high is None,
    )


def reasons_against_widening(usual: Limit, low: Decimal | None, high: Decimal | None) -> list[str]:
    reasons = []
    if low is None and high is None:
        reasons.append("Give the lowest or the highest value that is asked for.")
    if low is not None and (usual.low is None or low >= usual.low):
        reasons.append(f"Gas needs no deviation to be as low as {low}.")
    if high is not None and (usual.high is None or high <= usual.high):
        reasons.append(f"Gas needs no deviation to be as high as {high}.")
    return reasons


def unweighed(factors: Mapping[str, str], findings: Mapping[str, str]) -> list[str]:
    return [
        f"Give a finding on this: {factor}."
        for code, factor in factors.items()
        if not findings.get(code, "").strip()
    ]


def reasons_against_agreeing(
    filed: QualityParameter, high: Decimal, *, delivering_since: date | None, shown_harmless: bool
) -> list[str]:
    if filed.agreement is None:
        return [f"The tariff allows no agreed limit on {filed.name}. Ask for a deviation."]
    reasons = []
    if high <= 0:
        reasons.append("The limit must be more than zero.")
    if filed.high is not None and filed.agreement == "lower" and high >= filed.high:
        reasons.append(f"An agreed limit on {filed.name} must be below {filed.high} {filed.unit}.")
    if by := filed.agreement_years_by:
        latest = add_months(by, -12 * filed.agreement_years)
        if delivering_since is None or delivering_since > latest:
            reasons.append(
                f"The deliverer must have delivered for {filed.agreement_years} years by {by}, "
                f"that is, since {latest}."
            )
    if filed.agreement == "any" and not shown_harmless:
        reasons.append(
            "It must be shown that the gas will not harm service, the company's equipment "
            "or customers' appliances."
        )
    return reasons
