"""The parts of a book that are not rates: calendar, payment, metering and corrections."""

from collections.abc import Sequence
from datetime import date, time
from functools import cache
from typing import Annotated, Literal, Self

import holidays
from pydantic import StrictBool, StringConstraints, model_validator

from tariffs.book.versions import (
    Count,
    CustomerClass,
    Day,
    NonNegative,
    Part,
    Positive,
    Text,
    TimeOfDay,
    Version,
    version_on,
)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_Country = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2,3}$")]


class Calendar(Part):
    source: Text | None = None
    workdays: tuple[Weekday, ...] = ("mon", "tue", "wed", "thu", "fri")
    opens: TimeOfDay = time(9)
    closes: TimeOfDay = time(17)
    country: _Country | None = None
    """Whose public holidays the utility keeps."""
    subdivision: str | None = None
    closed: tuple[Day, ...] = ()
    open: tuple[Day, ...] = ()

    @model_validator(mode="after")
    def _can_be_kept(self) -> Self:
        if not self.workdays or self.opens >= self.closes:
            raise ValueError("the office never opens: check workdays, opens and closes")
        if self.subdivision and not self.country:
            raise ValueError("a subdivision needs its country")
        if self.country:
            try:
                holidays.country_holidays(self.country, subdiv=self.subdivision)
            except NotImplementedError as error:
                raise ValueError(f"no list of holidays is known: {error}") from None
        return self


class LateCharge(Part):
    source: Text | None = None
    percent: NonNegative
    monthly: StrictBool = False
    """Charged each month on what is still unpaid, not once on the whole bill."""
    exempt: tuple[CustomerClass, ...] = ()


class PaymentTerms(Version):
    due_days: Count
    late_charge: LateCharge | None = None


class Metering(Version):
    actual_read_days: Positive | None = None
    """Service starts or stops on an actual read unless there was one this recently."""
    estimates_in_a_row: Positive = 2
    months_without_actual_read: Positive = 12
    tolerance_percent: NonNegative | None = None


def metering_on(versions: Sequence[Metering], day: date) -> Metering:
    """A book that is silent gets the usual checks."""
    return version_on(versions, day) or _usual_metering()


@cache
def _usual_metering() -> Metering:
    return Metering(effective=date.min, source="Usual practice")


class BackBilling(Version):
    """Limits on collecting an undercharge from the classes that the law protects."""

    classes: tuple[CustomerClass, ...]
    reach_days: Positive
    instalments: Positive
    theft_excepted: StrictBool = True


class BalanceTransfers(Version):
    classes: tuple[CustomerClass, ...]
