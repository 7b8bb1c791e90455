"""What testing a point owes, given its results so far."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from common.periods import add_months
from supply.rules.quality.specification import Parameter, Specification
from supply.rules.quality.verdicts import Verdict
from tariffs.book.quality import Method, QualityTesting


class Outcome(NamedTuple):
    """A judged result. Of an analyser's readings, only each parameter's latest is needed."""

    code: str
    day: date
    method: Method
    verdict: Verdict


class Remedy(NamedTuple):
    """The utility accepts that failures up to and on this day have been put right."""

    code: str
    day: date


class State(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    MISSING = "missing"
    """Never tested, or the last pass is too old to stand."""
    REMEDIED = "remedied"
    """The last result failed, and a remedy has been accepted since."""


class Frequency(StrEnum):
    CONTINUOUS = "continuous"
    YEARLY = "yearly"
    MONTHLY = "monthly"


@dataclass(frozen=True, slots=True)
class Owed:
    parameter: Parameter
    required: bool
    """By the origin or as an extra. Anything else is listed only while a failure stands."""
    state: State
    frequency: Frequency
    passes: int
    """Retests passed in a row. Zero unless testing is monthly."""
    last_tested: date | None
    due: date | None
    """Of the next lab test. None under continuous testing, or before the point has a start."""
    overdue: bool


def what_is_owed(
    specification: Specification,
    origin: str,
    *,
    start: date | None,
    outcomes: Iterable[Outcome],
    remedies: Iterable[Remedy] = (),
    today: date,
) -> list[Owed]:
    """Each parameter's standing, in the book's order. Anything dated after today is ignored.

    Extra constituents come with the specification. The first lab tests are due on `start`.
    """
    required = {each.code for each in specification.required(origin)}
    events: dict[str, list[Outcome | Remedy]] = defaultdict(list)
    dated: list[Outcome | Remedy] = [*outcomes, *remedies]
    for event in sorted(dated, key=_in_order):
        if event.day <= today:
            events[event.code].append(event)
    owed = []
    for code, parameter in specification.parameters.items():
        history = _History(parameter, specification.terms.testing, events[code])
        each = history.owed(code in required, start, today)
        if each.required or each.state is State.FAIL or each.frequency is Frequency.MONTHLY:
            owed.append(each)
    return owed


def is_silent(testing: QualityTesting, last_heard: datetime, now: datetime) -> bool:
    return now.astimezone(UTC) - last_heard > timedelta(hours=testing.silent_hours)


_WITHIN_A_DAY = (Verdict.NOTED, Verdict.INCONCLUSIVE, Verdict.PASS, Verdict.FAIL)


def _in_order(event: Outcome | Remedy) -> tuple[date, int]:
    """Within a day a failure outweighs a pass, and a remedy answers both."""
    if isinstance(event, Remedy):
        return event.day, len(_WITHIN_A_DAY)
    return event.day, _WITHIN_A_DAY.index(event.verdict)


def _months_between(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 12 + later.month - earlier.month


class _History:
    """One parameter's events, played in order."""

    def __init__(
        self, parameter: Parameter, testing: QualityTesting, events: list[Outcome | Remedy]
    ) -> None:
        self._parameter = parameter
        self._testing = testing
        self._state = State.MISSING
        self._last_tested: date | None = None
        self._settled: dict[Method, date] = {}  # The last pass or failure by each method.
        self._retesting_from: date | None = None  # The lab failure, or the last retest passed.
        self._passes = 0
        self._lab_failed = False  # Only a lab or a remedy can answer a lab's failure.
        for event in events:
            if isinstance(event, Remedy):
                self._remedy()
            elif event.verdict != Verdict.NOTED:
                self._record(event)

    def owed(self, required: bool, start: date | None, today: date) -> Owed:
        testing, passes = self._testing, 0
        if since := self._retesting_from:
            frequency = Frequency.MONTHLY
            lapses: date | None = add_months(since, testing.retest_months)
            passes = self._passes if _months_between(since, today) <= testing.retest_months else 0
        else:
            frequency = Frequency.CONTINUOUS if self._is_continuous(today) else Frequency.YEARLY
            last = max(self._settled.values(), default=None)
            lapses = add_months(last, testing.lab_months) if last else None
        owes_lab = frequency is Frequency.MONTHLY or (required and frequency is Frequency.YEARLY)
        due = (lapses or start) if owes_lab else None
        stale = lapses is not None and lapses < today and self._state is State.PASS
        return Owed(
            parameter=self._parameter,
            required=required,
            state=State.MISSING if stale else self._state,
            frequency=frequency,
            passes=passes,
            last_tested=self._last_tested,
            due=due,
            overdue=due is not None and due < today,
        )

    def _is_continuous(self, today: date) -> bool:
        """Where either method will do, an analyser stands in for the lab while it reports."""
        if Method.LAB not in self._parameter.methods:
            return True
        heard = self._settled.get(Method.FIELD)
        return heard is not None and today <= add_months(heard, self._testing.lab_months)

    def _remedy(self) -> None:
        self._retesting_from, self._passes, self._lab_failed = None, 0, False
        if self._state is State.FAIL:
            self._state = State.REMEDIED

    def _record(self, outcome: Outcome) -> None:
        in_lab = outcome.method == Method.LAB
        accepted = in_lab or Method.FIELD in self._parameter.methods
        if not accepted and outcome.verdict != Verdict.FAIL:
            return  # A field reading can condemn gas, but cannot stand in for a lab.
        self._last_tested = outcome.day
        if outcome.verdict == Verdict.INCONCLUSIVE:
            if self._state is not State.FAIL:
                self._state = State.INCONCLUSIVE
            return
        if accepted:
            self._settled[outcome.method] = outcome.day
        if outcome.verdict == Verdict.FAIL:
            self._state = State.FAIL
            if in_lab:
                self._retesting_from, self._passes, self._lab_failed = outcome.day, 0, True
        elif in_lab:
            self._pass_in_lab(outcome.day)
        elif not self._lab_failed:
            self._state = State.PASS

    def _pass_in_lab(self, day: date) -> None:
        self._state, self._lab_failed = State.PASS, False
        if self._retesting_from is None:
            return
        months = _months_between(self._retesting_from, day)
        if months < self._testing.retest_months:
            return  # A month counts once, and the month of the failure not at all.
        self._passes = self._passes + 1 if months == self._testing.retest_months else 1
        self._retesting_from = day if self._passes < self._testing.passes_in_a_row else None
