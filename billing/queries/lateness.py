"""What the rules on lateness need to know, and whose turn it is to be checked."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import cache

from django.db.models import Exists, F, Max, Min, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull

from accounts.models import Account
from billing.models import Bill, LateCheck, Pledge, Posting
from billing.queries.arrangements import sums_set_aside
from billing.queries.balances import with_balances
from billing.queries.mailings import with_last_day_to_pay
from billing.rules.lateness import History, Lapse, Movement, SentBill, first_lapses
from common.money import NO_MONEY
from tariffs.book import version_on
from tariffs.book.terms import LateCharge
from tariffs.models import Edition, Utility


def histories_of(account_ids: Collection[int]) -> dict[int, History]:
    histories = {key: History() for key in account_ids}
    postings = Posting.objects.filter(account__among=account_ids).order_by("pk")
    for account, *movement in postings.values_list("account", *Movement._fields):
        histories[account].movements.append(Movement(*movement))
    bills = Bill.objects.filter(account__among=account_ids).order_by("pk")
    editions = {each.pk: each for each in Edition.objects.filter(pk__in=bills.values("edition"))}

    @cache
    def terms_of(edition: int, day: date, customer_class: str) -> tuple[LateCharge | None, str]:
        """Those that the bill itself states."""
        terms = version_on(editions[edition].tariff.book.payment_terms, day)
        if terms and (late := terms.late_charge) and customer_class not in late.exempt:
            return late, late.source or terms.source
        return None, ""

    for account, customer_class, edition, key, start, day, *rest in with_last_day_to_pay(
        bills
    ).values_list(
        *("account", "account__customer_class", "edition", "pk"),
        *("start_date", "date", "due_date", "last_day_to_pay", "total", "final"),
    ):
        terms = terms_of(edition, day, customer_class)
        histories[account].bills.append(SentBill._make((key, start, day, *rest, *terms)))
    return histories


def bills_paid_late(account: Account, today: date) -> list[Lapse]:
    return first_lapses(histories_of([account.pk])[account.pk], today)


def with_sums_set_aside(account_ids: Collection[int]) -> dict[int, Account]:
    """The few that have ever had a dispute or a pledge."""
    ever = Q(disputes__isnull=False) | Q(pledges__isnull=False)
    return {
        each.pk: each for each in Account.objects.filter(ever, pk__among=account_ids).distinct()
    }


def withheld_on(account: Account, day: date) -> Decimal:
    """As that day began, so it includes a pledge that has been paid since."""
    paid_since = account.pledges.filter(
        status=Pledge.Status.PAID, date__lte=day, last_date__gte=day, closed_date__gte=day
    )
    set_aside = [amount for _, amount in sums_set_aside(account, day)]
    return sum([*set_aside, *paid_since.values_list("amount", flat=True)], NO_MONEY)


def due_for_a_check(utility: Utility, today: date) -> list[int]:
    """Accounts with a bill that could have lapsed since they were last checked."""
    unseen = Bill.objects.filter(
        account=OuterRef("pk"),
        status=Bill.Status.ISSUED,
        start_date__gt=Coalesce(OuterRef("late_check__last_period"), date.min),
        due_date__lt=today,
    )
    due = utility.accounts.filter(Q(late_check__next_date__lte=today) | Exists(unseen))
    return list(due.order_by("pk").values_list("pk", flat=True))


def paid_in_time(account_ids: Collection[int], today: date) -> dict[int, tuple[date, int]]:
    """Accounts that need no replay, each with its latest period and its last posting.

    Their checked past is settled and unchanged, and every bill since has fallen due. They owe
    nothing, and nothing has been posted to them after the first of those bills' last day to pay.
    """
    accounts = with_balances(Account.objects.filter(pk__among=account_ids))
    clear = set(accounts.filter(receivable__lte=0).values_list("pk", flat=True))
    unseen = Bill.objects.filter(
        # By way of the checks, so that only the bills since each are read.
        account__late_check__account__among=clear.difference(with_a_changed_past(clear)),
        account__late_check__next_date=None,
        start_date__gt=F("account__late_check__last_period"),
    )
    spans = (
        with_last_day_to_pay(unseen)
        .values_list("account")
        .annotate(Max("start_date"), first=Min("last_day_to_pay"), last=Max("last_day_to_pay"))
    )
    fallen_due = {key: (period, first) for key, period, first, last in spans if last < today}
    ledgers = Posting.objects.filter(account__among=fallen_due).values_list("account")
    paid = {}
    for key, last_day, last in ledgers.annotate(Max("date"), Max("pk")):
        period, last_day_to_pay = fallen_due[key]
        if last_day <= last_day_to_pay:
            paid[key] = (period, last)
    return paid


def with_a_changed_past(account_ids: Collection[int]) -> list[int]:
    """Those with a reversal since their last check, or with a posting dated no later."""
    changes = Posting.objects.filter(
        Q(reverses__isnull=False) | Q(date__lte=OuterRef("date")),
        account=OuterRef("account"),
        pk__gt=OuterRef("last_posting"),
    )
    # As an `Exists`, PostgreSQL may read every account's postings.
    first = Subquery(changes.values("pk")[:1])
    checks = LateCheck.objects.filter(IsNull(first, False), account__among=account_ids)
    return list(checks.values_list("account", flat=True))
