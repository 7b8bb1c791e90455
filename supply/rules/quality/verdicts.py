"""Limits, and what a result proves about one."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from common.numbers import grouped
from common.refusals import Refusal
from supply.rules.quality.values import Form


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    NOTED = "noted"
    """There is no limit to meet, as for methane."""


@dataclass(frozen=True, slots=True)
class Limit:
    """In the parameter's own unit. A value at a limit passes, but not at a strict `high`."""

    low: Decimal | None = None
    high: Decimal | None = None
    strict: bool = False

    def __post_init__(self) -> None:
        if self.low is not None and self.high is not None and self.low > self.high:
            raise Refusal(f"The low limit, {self.low}, is above the high limit, {self.high}.")

    def __bool__(self) -> bool:
        return self.low is not None or self.high is not None

    def __str__(self) -> str:
        if self.high is None:
            return "no limit" if self.low is None else f"at least {grouped(self.low)}"
        if self.low is None:
            return f"{'under' if self.strict else 'at most'} {grouped(self.high)}"
        return f"{grouped(self.low)} to {'under ' if self.strict else ''}{grouped(self.high)}"

    def allows(self, value: Decimal) -> bool:
        return not (self._too_low(value) or self._too_high(value))

    def judge(self, form: Form, value: Decimal) -> Verdict:
        """A bound passes or fails only if every value that it leaves open would."""
        if form is Form.EXACT:
            return Verdict.PASS if self.allows(value) else Verdict.FAIL
        if form in (Form.BELOW, Form.AT_MOST):
            excluded = form is Form.BELOW
            fails = self._too_low(value) or (excluded and value == self.low)
            passes = self.low is None and (self.allows(value) or (excluded and value == self.high))
        else:
            fails = self._too_high(value) or (form is Form.ABOVE and value == self.high)
            passes = self.high is None and self.allows(value)
        return Verdict.FAIL if fails else Verdict.PASS if passes else Verdict.INCONCLUSIVE

    def _too_low(self, value: Decimal) -> bool:
        return self.low is not None and value < self.low

    def _too_high(self, value: Decimal) -> bool:
        return self.high is not None and (value >= self.high if self.strict else value > self.high)
