"""What a report is: tables for one utility and some days, and the proof of their totals."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import ClassVar, Literal, NamedTuple

from common.periods import Period
from common.staff.sections import Section
from common.tables.sheets import Sheet
from tariffs.models import Utility


class Tie(NamedTuple):
    """A report's total beside the ledger's figure, each found its own way."""

    label: str
    reported: Decimal
    ledger: Decimal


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

    @property
    def last_day(self) -> date:
        return self.period.end - timedelta(days=1)

    @abstractmethod
    def sheets(self) -> Iterable[Sheet]: ...

    def ties(self) -> Iterable[Tie]:
        return ()

    def remarks(self) -> Iterable[Section]:
        """Warnings and charts, shown above the tables."""
        return ()
