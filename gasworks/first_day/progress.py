"""How far a utility has come, read from what is in the database."""

from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.models import Account, Installation
from billing.models import Bill, Posting
from billing.operations.runs import preview_run
from billing.rules.chart import Kind
from common.money import NO_MONEY
from tariffs.models import Utility
from tariffs.queries import utilities

_MOST_TRIED = 200


def awaits_first_bill() -> bool:
    return not Bill.objects.exists()


def adopted_utilities() -> QuerySet[Utility]:
    """Those with their own book or with accounts, unlike the books that `init` merely installs."""
    has_accounts = Exists(Account.objects.filter(utility=OuterRef("pk")))
    return utilities().filter(Q(edition__shipped=False) | has_accounts)


def utility_being_set_up() -> Utility | None:
    return adopted_utilities().order_by("pk").last()


class Rehearsal(NamedTuple):
    accounts: int
    bills: int
    total: Decimal
    holds: list[str]


class Progress:
    def __init__(self, utility: Utility) -> None:
        self.utility = utility

    @cached_property
    def accounts(self) -> int:
        return self.utility.accounts.count()

    @cached_property
    def first_bill(self) -> Bill | None:
        return Bill.objects.filter(account__utility=self.utility).order_by("pk").first()

    def opening_balances(self) -> Decimal:
        opening = Posting.objects.filter(account__utility=self.utility, kind=Kind.OPENING)
        total: Decimal = opening.aggregate(sum=Sum("amount", default=0))["sum"]
        return total

    def meters(self) -> QuerySet[Installation]:
        return Installation.objects.filter(account__utility=self.utility, end_date=None)

    def meters_read(self) -> int:
        later = Q(meter__reads__date__gt=F("start_date"), meter__reads__void=False)
        return self.meters().filter(later).values("pk").distinct().count()

    def unpublished_series(self) -> list[str]:
        """Those with no default, no price, and no parts that add up to one."""
        inputs = self.utility.book.inputs
        live = self.utility.prices.filter(withdrawn="")
        known = {name for name, spec in inputs.items() if spec.default is not None}
        known.update(live.values_list("series", flat=True).distinct())
        parts = {part for spec in inputs.values() for part in spec.parts}
        return [
            name
            for name, spec in inputs.items()
            if spec.type.can_be_published
            and name not in known | parts
            and not (spec.parts and known.issuperset(spec.parts))
        ]

    @cached_property
    def rehearsal(self) -> Rehearsal:
        """Today's run for the first few accounts, since a preview leaves no trace to look for."""
        run = preview_run(self.utility.today(), utility=self.utility)
        outcomes = list(islice(run, _MOST_TRIED))
        totals = [draft.total for outcome in outcomes for draft in outcome.drafts]
        holds = [
            f"{outcome.facts.addressee.number}: {outcome.hold.reason}"
            for outcome in outcomes
            if outcome.hold
        ]
        return Rehearsal(len(outcomes), len(totals), sum(totals, NO_MONEY), holds)

    def can_bill(self) -> bool:
        return bool(self.first_bill or (self.rehearsal.bills and not self.rehearsal.holds))
