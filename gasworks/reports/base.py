"""What a report is: tables for one utility and some days, and the proof of their totals."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import ClassVar, Literal, NamedTuple, Self

from common.periods import Period
from common.refusals import Refusal
from common.staff.sections import Section
from common.tables.sheets import Sheet
from tariffs.models import Utility

_DAY = timedelta(days=1)


class Tie(NamedTuple):
    """A report's total beside the ledger's figure, each found its own way."""

    label: str
    reported: Decimal
    ledger: Decimal

    @property
    def difference(self) -> Decimal:
        return self.reported - self.ledger

    @property
    def verdict(self) -> str:
        return "Does not tie" if self.difference else "Ties"


class Report(ABC):
    slug: ClassVar[str]
    title: ClassVar[str]
    explanation: ClassVar[str]
    permission: ClassVar[str]
    covers: ClassVar[Literal["day", "month", "year"]] = "month"
    """A `day` report shows how things stood. The others suggest that span, but take any."""

    def __init__(self, utility: Utility, period: Period) -> None:
        self.utility = utility
        self.period = period

    @classmethod
    def of_days(cls, utility: Utility, first: date | None, last: date | None) -> Self:
        """Both inclusive. With neither: today, or the last whole month or year."""
        today = utility.today()
        if cls.covers == "day":
            if first:
                raise Refusal(f"{cls.title} is for one day, so give only the last.")
            first = last = last or today
        last = last or (today if first else cls._start_of_span(today) - _DAY)
        first = first or cls._start_of_span(last)
        if first > last:
            raise Refusal(f"The first day, {first}, is after the last, {last}.")
        return cls(utility, Period(first, last + _DAY))

    @classmethod
    def _start_of_span(cls, day: date) -> date:
        return day.replace(month=1 if cls.covers == "year" else day.month, day=1)

    @property
    def last_day(self) -> date:
        return self.period.end - _DAY

    @property
    def days(self) -> str:
        is_one = self.period.days == 1
        return str(self.last_day) if is_one else f"{self.period.start} to {self.last_day}"

    def sheet(self, slug: str) -> Sheet:
        sheets = {sheet.slug: sheet for sheet in self.sheets()}
        if slug not in sheets:
            raise Refusal(f"There is no table {slug!r}: {self.title} has {', '.join(sheets)}.")
        return sheets[slug]

    @abstractmethod
    def sheets(self) -> Iterable[Sheet]: ...

    def ties(self) -> Iterable[Tie]:
        return ()

    def remarks(self) -> Iterable[Section]:
        """Warnings and charts, shown above the tables."""
        return ()


class MoneyReport(Report):
    permission = "billing.view_moneyreport"
