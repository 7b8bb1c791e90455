"""The parts of a book for a rate with limited availability, and for the choice of supply."""

from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from tariffs.book.collections import Season
from tariffs.book.versions import Code, Count, Day, NonNegative, Version

_Months = Annotated[int, Field(strict=True, ge=0, le=600)]
_SomeMonths = Annotated[int, Field(strict=True, ge=1, le=600)]
_Days = Annotated[Count, Field(le=366)]


class ExpansionRate(Version):
    """A schedule for newly attached premises of a certain size, for a term of years."""

    schedule: Code
    least_ccf: NonNegative
    most_ccf: NonNegative
    attached_from: Day
    location_input: Code
    review_months: _SomeMonths
    stay_months: _Months
    notice_months: _Months
    term_months: _SomeMonths
    warning_days: _Days
    successor: Code
    """The book need not have it yet."""

    @model_validator(mode="after")
    def _is_open_to_someone(self) -> Self:
        if self.least_ccf > self.most_ccf:
            raise ValueError("least_ccf is more than most_ccf")
        if self.successor == self.schedule:
            raise ValueError("a schedule cannot be its own successor")
        return self


class SupplyElections(Version):
    schedules: Annotated[tuple[Code, ...], Field(min_length=1)]
    input: Code
    company: Code
    third_party: Code
    lead_days: _Days
    stay_months: _Months
    notice_months: _Months
    """To give up third-party supply."""
    window_months: _Months
    window_for_transfers: StrictBool = True
    window_shut: Season | None = None
    as_available: Code
    """The schedule for gas that is used without a supply. The book need not have it yet."""
