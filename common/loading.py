"""Loading a table: all of it, or nothing with every bad row named."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from django.db import transaction
from django.utils import timezone

from common.changes import describe_file, log_change
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.db.statistics import MANY_ROWS, refresh_statistics
from common.outcomes import Outcome, Stored
from common.refusals import Refusal
from common.tables import Column, DateOrder, FileRefusal, Row, Table, open_table
from common.tables.limits import MAX_IDENTIFIER_CHARACTERS

_Entry = TypeVar("_Entry")
_BATCH_ROWS = 2000
_EXAMPLES = 10


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    actor: str
    reason: str = ""
    file_name: str = ""
    """What the sender called it, if that is not its name here."""
    dry_run: bool = False
    skip_bad: bool = False
    given: dict[str, str] = field(default_factory=dict)
    """Values for columns that the file lacks, as in `--meter M`."""
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    is_permitted: Callable[[str], bool] = lambda permission: True
    """For a column that needs more than the loader's own permission."""


@dataclass
class LoadReport:
    added: int = 0
    already_there: int = 0
    bad: int = 0
    saved: bool = False
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    examples: list[tuple[int, str]] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    """The first few of the rows that were there already."""

    @property
    def summary(self) -> str:
        counts = f"{self.already_there:,} loaded before, {self.bad:,} bad"
        if self.saved:
            return f"{self.added:,} added, {counts}."
        return f"{self.added:,} to add, {counts}. Nothing was changed."


class Loader(ABC, Generic[_Entry]):
    """Turns rows into entries, and hands them to an operation a batch at a time."""

    kind: ClassVar[str]
    permission: ClassVar[str]
    columns: ClassVar[tuple[Column, ...]]
    may_be_given: ClassVar[tuple[str, ...]] = ()
    """Columns whose one value may be given for the whole file."""

    def __init__(self, options: LoadOptions) -> None:
        self.options = replace(options, given=dict(options.given))
        self.notes: list[str] = []
        self._doubts: set[str] = set()
        self._tomorrow = timezone.localdate() + timedelta(days=1)
        for name, value in options.given.items():
            if name not in self.may_be_given:
                raise Refusal(f"--{name} does not apply to {self.kind}.")
            if not value.isprintable() or len(value) > MAX_IDENTIFIER_CHARACTERS:
                raise Refusal(
                    f"--{name} must be plain text of up to {MAX_IDENTIFIER_CHARACTERS} characters."
                )

    def wanted_columns(self) -> list[Column]:
        return [
            replace(
                column,
                required=column.required and column.name not in self.options.given,
                option=f"--{column.name}" if column.name in self.may_be_given else "",
            )
            for column in self.all_columns()
        ]

    def all_columns(self) -> Sequence[Column]:
        return self.columns

    def begin(self, table: Table) -> None:
        """Look at the headers before any row."""

    def unused_headers(self, table: Table) -> list[str]:
        return table.other_headers

    def look_up(self, rows: Sequence[Row]) -> None:
        """Fetch what a batch refers to, so that `parse` needs no query."""

    @abstractmethod
    def parse(self, row: Row) -> _Entry: ...

    @abstractmethod
    def store(self, entries: list[_Entry]) -> list[Outcome]: ...

    @abstractmethod
    def describe(self, entry: _Entry) -> str:
        """For a preview, so that a person can see how a row was understood."""

    def identifier(self, row: Row, name: str) -> str:
        """The row's cell, or the value given for the whole file. They must not disagree."""
        given = self.options.given.get(name)
        if given is None:
            return row.identifier(name)
        if row.has(name) and row.identifier(name) != given:
            raise Refusal(f"{name} is {row.identifier(name)}, but {given} was given for the file.")
        return given

    def identifiers(self, rows: Iterable[Row], name: str) -> set[str]:
        found = set()
        for row in rows:
            with suppress(Refusal):
                found.add(self.identifier(row, name))
        return found

    def doubt(self, row: Row, doubt: str) -> None:
        """For a row that is loaded but may be a slip. Only the first of its kind is named."""
        if doubt not in self._doubts:
            self._doubts.add(doubt)
            self.notes.append(f"Row {row.number} is the first that {doubt}.")

    def past_date(self, row: Row, name: str, usual_order: str) -> date:
        """The date of something that should have happened by now, in any time zone."""
        day = self.date(row, name, usual_order)
        if day > self._tomorrow:
            self.doubt(row, "is dated in the future")
        return day

    def date(self, row: Row, name: str, usual_order: str) -> date:
        return row.date(name, DateOrder(self.options.date_order or usual_order))


def load_table(loader: Loader, path: Path, *, on_bad_row: Callable[[int, str], None]) -> LoadReport:
    options, report = loader.options, LoadReport()
    with (
        open_table(
            path,
            loader.wanted_columns(),
            decimal_mark=options.decimal_mark,
            encoding=options.encoding,
            sheet=options.sheet,
        ) as table,
        transaction.atomic(),
    ):
        lock_bulk_work(shared=False)
        loader.begin(table)
        for rows in batches(table, _BATCH_ROWS):
            if report.added >= MANY_ROWS:
                refresh_statistics(growth=2)
            for number, outcome in _load_batch(loader, rows, report.examples):
                if isinstance(outcome, Refusal):
                    report.bad += 1
                    on_bad_row(number, " ".join(outcome.reasons))
                elif outcome is Stored.ADDED:
                    report.added += 1
                else:
                    report.already_there += 1
                    if len(report.passed_over) < _EXAMPLES:
                        report.passed_over.append(number)
        report.columns, report.notes = table.found, list(_notes(loader, table, report))
        report.saved = not options.dry_run and (options.skip_bad or not report.bad)
        if report.saved and report.added:
            log_load(loader.kind, path, options, report.summary)
        if report.saved and report.added >= MANY_ROWS:
            refresh_statistics()
        transaction.set_rollback(not report.saved)
    return report


def log_load(kind: str, path: Path, options: LoadOptions, summary: str) -> None:
    name = options.file_name or path.name
    file = describe_file(name, path) if path.is_file() else name  # A pipe cannot be read twice.
    log_change(f"Load {kind}", f"{summary}\n{file}", actor=options.actor, reason=options.reason)


def _notes(loader: Loader, table: Table, report: LoadReport) -> Iterator[str]:
    yield from table.notes
    yield from loader.notes
    if unused := loader.unused_headers(table):
        yield f"Columns not used: {_some(unused, len(unused))}."
    if report.added and report.already_there:
        rows = _some(report.passed_over, report.already_there)
        yield f"Rows passed over, as loaded before or repeated in this file: {rows}."
    if not (report.added or report.already_there or report.bad):
        yield "The file has no rows below its header."


def _some(items: Sequence[object], total: int) -> str:
    first = ", ".join(map(str, items[:_EXAMPLES]))
    return first if total <= _EXAMPLES else f"{first} and {total - _EXAMPLES:,} more"


def _load_batch(
    loader: Loader, rows: list[Row], examples: list[tuple[int, str]]
) -> list[tuple[int, Outcome]]:
    loader.look_up(rows)
    outcomes: dict[int, Outcome] = {}
    entries = {}
    for row in rows:
        try:
            entries[row.number] = loader.parse(row)
        except FileRefusal:
            raise
        except Refusal as refusal:
            outcomes[row.number] = refusal
    for number in list(entries)[: _EXAMPLES - len(examples)]:
        examples.append((number, loader.describe(entries[number])))
    outcomes.update(zip(entries, loader.store(list(entries.values())), strict=True))
    return sorted(outcomes.items())
