from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from accounts.models import Account, Cycle, Read
from accounts.rules.reads import ReadType
from billing.models import Bill, BillRun, Chunk
from billing.queries.months import closed_months
from tariffs.models import Utility


class Progress(NamedTuple):
    accounts: int
    accounts_done: int
    chunks_left: int
    bills: int
    held: int


def accounts_to_bill(run: BillRun) -> QuerySet[Account]:
    """All in the run's scope that await a final bill, or have since been read for its estimate.

    A utility that has closed the month of the run's date is left out.
    """
    scope = {name: key for name in ("utility_id", "cycle_id") if (key := getattr(run, name))}
    true_read = Read.objects.exclude(type=ReadType.ESTIMATED).filter(
        meter__installations__account=OuterRef("account"), date=OuterRef("end_date"), void=False
    )
    final = Bill.objects.filter(
        Q(estimated=False) | ~Exists(true_read),
        account=OuterRef("pk"),
        status=Bill.Status.ISSUED,
        end_date=OuterRef("end_date"),
    )
    closed = closed_months().filter(end_date__gt=run.date).values("utility")
    accounts = Account.objects.filter(Q(end_date=None) | ~Exists(final), **scope)
    return accounts.exclude(utility__in=closed).order_by("pk")


def utilities_in_scope(utility: Utility | None, cycle: Cycle | None) -> list[int]:
    if cycle:
        return [cycle.utility_id]
    if utility:
        return [utility.pk]
    in_business = Utility.objects.filter(Exists(Account.objects.filter(utility=OuterRef("pk"))))
    return list(in_business.values_list("pk", flat=True))


def current_run() -> BillRun | None:
    """The latest that is unfinished, or else the latest."""
    unfinished = Exists(Chunk.objects.filter(run=OuterRef("pk"), finished_at=None))
    return BillRun.objects.select_related("utility").order_by(unfinished, "pk").last()


def progress_of(run: BillRun) -> Progress:
    unfinished = Q(finished_at=None)
    totals = run.chunks.aggregate(
        all=Sum("accounts", default=0),
        done=Sum("accounts", filter=~unfinished, default=0),
        left=Count("pk", filter=unfinished),
        issued=Sum("bills", default=0),
        stopped=Sum("held", default=0),
    )
    return Progress(*(totals[name] for name in ("all", "done", "left", "issued", "stopped")))
