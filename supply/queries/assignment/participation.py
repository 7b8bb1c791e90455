"""The suppliers of a utility, and when each takes part."""

from datetime import date

from django.db.models import QuerySet

from accounts.models import Account, ScheduleSpan
from accounts.queries import in_force_on
from common.refusals import Refusal
from supply.models import Participation, Supplier
from supply.rules.assignment.cycle_months import service_month
from supply.rules.assignment.participation import Tenure, terms_on
from tariffs.book.mistakes import suggestion
from tariffs.models import Utility


class Roster:
    """Fetched once. A name is found whatever its case."""

    def __init__(self, utility: Utility) -> None:
        self._utility = utility
        self.suppliers = list(utility.suppliers.order_by("name").prefetch_related("participations"))
        self._by_name = {each.name.casefold(): each for each in self.suppliers}

    def find(self, name: str) -> Supplier | None:
        return self._by_name.get(name.casefold())

    def named(self, name: str) -> Supplier:
        if supplier := self.find(name):
            return supplier
        hint = suggestion(name, (each.name for each in self.suppliers))
        raise Refusal(f"{self._utility.code} has no supplier {name!r}{hint}. Load suppliers first.")

    def serving(self, month: date) -> list[Supplier]:
        return [s for s in self.suppliers if any(each.serves(month) for each in tenures(s))]

    def taking_customers(self, month: date) -> list[str]:
        return [s.name for s in self.suppliers if any(t.takes_customers(month) for t in tenures(s))]

    def has_left(self, name: str, month: date) -> bool:
        """True too of one that is on record but never qualified."""
        supplier = self.find(name)
        return supplier is not None and all(each.has_left_by(month) for each in tenures(supplier))


def tenures(supplier: Supplier) -> list[Tenure]:
    return [each.tenure for each in supplier.participations.all()]


def offer_counts(supplier: Supplier, month: date) -> bool:
    """Whether it takes part in the cycle that an offer posted in that month would price."""
    return any(each.serves(service_month(month)) for each in tenures(supplier))


def latest_participation(supplier: Supplier) -> Participation | None:
    return max(supplier.participations.all(), key=lambda each: each.joined_date, default=None)


def assigned_customers(supplier: Supplier, day: date) -> QuerySet[Account]:
    schedule = terms_on(supplier.utility.book, day).assigned.schedule
    spans = ScheduleSpan.objects.filter(
        in_force_on(day), schedule=schedule, supplier__iexact=supplier.name
    )
    return supplier.utility.accounts.filter(in_force_on(day), pk__in=spans.values("account"))
