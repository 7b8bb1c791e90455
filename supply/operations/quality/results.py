"""Recording results of tests on gas, and voiding a wrong one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.db.bulk import insert_rows
from common.numbers import plain
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, require_reason
from supply.models import GasResult, ReceiptPoint
from supply.operations.deliverers.records import lock_deliverer, lock_point, note
from supply.operations.quality.alerts import alert_to_failures
from supply.operations.quality.summaries import summarise
from supply.queries.quality.specifications import Specifications
from supply.rules.quality import Basis, Form, Gauge, Method, Result, Verdict, read_result
from supply.rules.quality.samples import work_out

Source = GasResult.Source
_FAST_CLOCK = timedelta(minutes=10)
# Much quicker than calling the enumerations.
_METHODS = {each.value: each for each in Method}
_FORMS = {each.value: each for each in Form}
_SUPERSEDED = "Worked out again, since its sample changed."


class NewResult(NamedTuple):
    taken_at: datetime
    method: Method
    name: str
    value: Decimal | str
    """A number, or what else a lab may write, such as `<0.01` or `ND`."""
    unit: str
    basis: Basis = Basis.DRY
    decimal_comma: bool = False


class _Row(NamedTuple):
    """A result's columns. There are too many readings to make a model instance of each."""

    date: date
    taken_at: datetime
    method: str
    source: str
    derived: bool
    reported_name: str
    reported_value: str
    reported_unit: str
    basis: str
    parameter: str
    form: str
    value: Decimal | None
    unit: str
    limit: str
    verdict: str
    void: bool = False

    @property
    def subject(self) -> tuple[object, ...]:
        name, unit = self.reported_name.casefold(), self.reported_unit.casefold()
        return self.taken_at, self.method, name, unit, self.basis

    @property
    def finding(self) -> tuple[object, ...]:
        return self.parameter, self.method, self.form, self.value


@transaction.atomic
def record_results(
    point: ReceiptPoint, results: Sequence[NewResult], *, source: Source, actor: str, now: datetime
) -> list[Outcome]:
    """Judges each against the limits of its day. Those on record already are passed over."""
    # In a zone, the hour that clocks repeat would compare equal to itself, or to nothing.
    results = [each._replace(taken_at=each.taken_at.astimezone(UTC)) for each in results]
    lock_deliverer(point.deliverer)
    samples = _Samples(point, {each.taken_at for each in results}, now)
    outcomes = attempt_each(lambda result: samples.add(result, source), results)
    samples.save(actor)
    return outcomes


@transaction.atomic
def void_result(result: GasResult, *, reason: str, actor: str, now: datetime) -> None:
    require_reason(reason)
    point = lock_point(result.point)
    if result.derived:
        raise Refusal("This figure was worked out from others. Void the one that is wrong.")
    live = point.results.filter(pk=result.pk, void=False)
    if not live.update(void=True, void_reason=f"{actor}: {reason.strip()}"):
        raise Refusal("That result is void already.")
    note(point, f"Voided {result}: {result.reported}.", actor=actor, reason=reason)
    samples = _Samples(point, {result.taken_at}, now)
    samples.changed[result.taken_at] = result.date
    samples.save(actor)


class _Samples:
    """All that a locked point has for some moments, and what is being added to it."""

    def __init__(self, point: ReceiptPoint, moments: set[datetime], now: datetime) -> None:
        self.changed: dict[datetime, date] = {}
        self._point, self._now = point, now
        self._calendar = point.utility.calendar
        self._specifications = Specifications(point)
        self._gauges: dict[tuple[date, str, str, Basis], tuple[Gauge, str]] = {}
        self._new: list[_Row] = []
        self._by_subject: dict[tuple[object, ...], list[_Row]] = defaultdict(list)
        self._reported: dict[datetime, list[_Row]] = defaultdict(list)
        self._derived: dict[datetime, dict[int, _Row]] = defaultdict(dict)
        known = point.results.filter(taken_at__in=moments).order_by("pk")
        for key, *columns in known.values_list("pk", *_Row._fields):
            row = _Row(*columns)
            if not row.derived:
                self._remember(row)
            elif not row.void:
                self._derived[row.taken_at][key] = row

    def add(self, new: NewResult, source: Source) -> Stored:
        if source is not Source.FILE and new.taken_at > self._now + _FAST_CLOCK:
            raise Refusal(f"{self._calendar.show(new.taken_at)} is in the future.")
        day = self._calendar.day_of(new.taken_at)
        row = _row(day, new, source, *self._read(new, day))
        for known in self._by_subject.get(row.subject, ()):
            if known.finding == row.finding:
                # Sending a file again must not bring back what staff have voided.
                if not (known.void and source is Source.HAND):
                    return Stored.ALREADY_THERE
            elif not known.void and self._is_same_sample(known, row):
                raise Refusal(f"{new.name} at that time is on record as {known.reported_value}.")
        self._remember(row)
        self._new.append(row)
        self.changed[row.taken_at] = day
        return Stored.ADDED

    def save(self, actor: str) -> None:
        if not self.changed:
            return
        superseded = [key for moment in self.changed for key in self._derive_again(moment)]
        self._point.results.filter(pk__in=superseded).update(void=True, void_reason=_SUPERSEDED)
        insert_rows(
            GasResult,
            (*_Row._fields, "point_id", "entered_by", "entered_at", "void_reason"),
            [(*row, self._point.pk, actor, self._now, "") for row in self._new],
        )
        summarise(self._point, set(self.changed.values()))
        failures = {(r.parameter, r.taken_at) for r in self._new if r.verdict == Verdict.FAIL}
        alert_to_failures(self._point, failures, now=self._now)

    def _is_same_sample(self, one: _Row, other: _Row) -> bool:
        """A day may have several samples, but a time names one."""
        is_timed = one.taken_at != self._calendar.at(one.date)
        return is_timed or one.source == other.source == Source.ANALYSER

    def _remember(self, row: _Row) -> None:
        self._by_subject[row.subject].append(row)
        if not row.void:
            self._reported[row.taken_at].append(row)

    def _read(self, new: NewResult, day: date) -> tuple[Result, str]:
        """With its limit in words. Plain numbers share a gauge, which is slow to make."""
        key = day, new.name, new.unit, new.basis
        if isinstance(new.value, str) or key not in self._gauges:
            parameter = self._specifications.on(day).find(new.name)
            if isinstance(new.value, str) or parameter.qualitative:
                result = read_result(
                    parameter, str(new.value), new.unit, new.basis, decimal_comma=new.decimal_comma
                )
                return result, str(parameter.limit)
            self._gauges[key] = Gauge(parameter, new.unit, new.basis), str(parameter.limit)
        gauge, limit = self._gauges[key]
        return Result(gauge.parameter, Form.EXACT, gauge.convert(new.value)), limit

    def _derive_again(self, moment: datetime) -> list[int]:
        """Adds the figures that are new, and gives the keys of those that no longer follow."""
        wanted = {row.finding: row for row in self._figures(moment)}
        stale = [k for k, row in self._derived[moment].items() if not wanted.pop(row.finding, None)]
        self._new.extend(wanted.values())
        return stale

    def _figures(self, moment: datetime) -> Iterator[_Row]:
        day = self.changed[moment]
        specification = self._specifications.on(day)
        parameters = specification.parameters
        # A result with no time is not of the gas that an analyser saw at midnight.
        samples = defaultdict(list)
        for row in self._reported[moment]:
            if row.parameter in parameters:
                samples[row.source == Source.ANALYSER].append(row)
        for rows in samples.values():
            reported = [
                (_METHODS[r.method], Result(parameters[r.parameter], _FORMS[r.form], r.value))
                for r in rows
            ]
            for method, figure in work_out(specification, reported):
                parameter = figure.parameter
                sign = "" if figure.form is Form.EXACT else figure.form
                text, basis = sign + plain(figure.value or Decimal()), parameter.basis or Basis.DRY
                new = NewResult(moment, method, parameter.name, text, parameter.unit, basis)
                yield _row(day, new, rows[-1].source, figure, str(parameter.limit), derived=True)


def _row(
    day: date, new: NewResult, source: str, result: Result, limit: str, *, derived: bool = False
) -> _Row:
    return _Row(
        date=day,
        taken_at=new.taken_at,
        method=new.method,
        source=source,
        derived=derived,
        reported_name=new.name,
        reported_value=new.value if isinstance(new.value, str) else f"{new.value:f}",
        reported_unit=new.unit,
        basis=new.basis,
        parameter=result.parameter.code,
        form=str(result.form),
        value=result.value,
        unit=result.parameter.unit,
        limit=limit,
        verdict=result.verdict,
    )
