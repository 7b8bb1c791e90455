from collections.abc import Iterator
from datetime import date

from common.loading import Loader
from common.numbers import plain
from common.outcomes import Outcome, Stored
from common.refusals import Refusal
from common.tables import Column, FileRefusal, Row, Table
from supply.loaders.assignment.suppliers import SUPPLIER
from supply.models import SupplierRate
from supply.operations.assignment.offers import NewOffer, record_offers
from supply.queries.assignment.participation import Roster, offer_counts
from supply.rules.assignment.cycle_months import first_of_month, parse_month
from supply.rules.assignment.participation import terms_on
from tariffs.loaders import UTILITY
from tariffs.models import Utility
from tariffs.queries import Utilities, latest_today

# An offer in another unit, or with its decimal mark misread, is out by ten times or more.
_TIMES_THE_MEDIAN_TO_DOUBT = 5


class OfferLoader(Loader[NewOffer]):
    kind = "offers"
    permission = "supply.add_offer"
    may_be_given = ("utility",)
    columns = (
        UTILITY,
        SUPPLIER,
        Column("month", synonyms=("posting month", "month posted", "posted"), help="As 2030-03"),
        Column("price", synonyms=("offer", "rate", "offer price"), numeric=True, help="Per Mcf"),
    )

    def begin(self, table: Table) -> None:
        self._utilities = Utilities()
        self._rosters: dict[Utility, Roster] = {}

    def parse(self, row: Row) -> NewOffer:
        utility = self._utilities.named(self.identifier(row, "utility"))
        month = self._month(row, utility)
        terms_on(utility.book, month)
        if utility not in self._rosters:
            self._rosters[utility] = Roster(utility)
        supplier = self._rosters[utility].named(row.identifier("supplier"))
        if not offer_counts(supplier, month):
            self.doubt(row, f"does not count, since {supplier} does not take part in that month")
        return NewOffer(supplier, month, row.decimal("price"))

    def describe(self, entry: NewOffer) -> str:
        return f"{entry.supplier}: {plain(entry.price)}, posted in {entry.month:%Y-%m}"

    def store(self, entries: list[NewOffer]) -> list[Outcome]:
        outcomes = record_offers(entries, actor=self.options.actor, today=latest_today())
        pairs = zip(entries, outcomes, strict=True)
        months = {entry.month for entry, outcome in pairs if outcome is Stored.ADDED}
        self.notes += [note for note in self._notes_on(months) if note not in self.notes]
        return outcomes

    def _month(self, row: Row, utility: Utility) -> date:
        text = row.text("month")
        if month := parse_month(text):
            return month
        try:
            # A spreadsheet turns a month into its first day.
            return first_of_month(self.date(row, "month", utility.date_order))
        except FileRefusal:
            raise
        except Refusal:
            raise Refusal(f"month must be one such as 2030-03, not {text!r}.") from None

    def _notes_on(self, months: set[date]) -> Iterator[str]:
        rates = SupplierRate.objects.filter(rate__utility__in=self._rosters, rate__month__in=months)
        for each in rates.select_related("rate", "supplier").order_by("rate__month", "pk"):
            offer, median, month = each.lowest_offer, each.rate.median, f"{each.rate.month:%Y-%m}"
            if offer is None:
                yield f"{each.supplier} has no offer for {month} so far."
            elif max(offer, median) > _TIMES_THE_MEDIAN_TO_DOUBT * min(offer, median):
                yield (
                    f"Check {each.supplier}'s offer of {plain(offer)} for {month}: "
                    f"the median is {plain(median)}."
                )
