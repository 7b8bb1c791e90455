"""Billing's share of the daily round. Each step can be run twice, or late, without harm."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cache, partial

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from accounts.models import Account, Installation, Read, ScheduleSpan
from accounts.operations.chunks import in_chunks, keys_of
from accounts.rules.cycles import ReadingSchedule
from accounts.rules.reads import BY_THE_COMPANY, ReadType, advance
from billing.models import Bill, Instalment, QueueItem
from billing.operations import queue
from billing.operations.budget import review_amounts
from billing.operations.charges import usual_due_date
from billing.operations.deferred import Deferred
from billing.operations.ledger import Ledger
from billing.queries.balances import has_had_last_bill
from billing.rules.findings import HOLDS_THE_BILL, Finding, Problem
from common.db.bulk import batches
from common.numbers import grouped
from common.periods import add_months
from tariffs.book.terms import metering_on
from tariffs.models import Utility

_BATCH = 2000
# Past the read date and its grace, a bill run has had this long to come round.
_TIME_TO_BILL = timedelta(days=5)
_NO_CYCLE = ReadingSchedule(grace_days=30)
_LAPSED = "No longer so."

_Findings = Iterator[tuple[int, Finding]]


def flag_unbilled(utility: Utility, today: date, actor: str) -> int:
    return _keep_flags(utility, Problem.UNBILLED, _unbilled, today)


def flag_unread(utility: Utility, today: date, actor: str) -> int:
    return _keep_flags(utility, Problem.NO_ACTUAL_READ, _unread, today)


def flag_inactive_use(utility: Utility, today: date, actor: str) -> int:
    return _keep_flags(utility, Problem.USE_WHILE_INACTIVE, _inactive_use, today)


def review_budgets(utility: Utility, today: date, actor: str) -> int:
    due = utility.accounts.filter(budget_plans__end_date=None, budget_plans__review_date__lte=today)
    return in_chunks(keys_of(due), partial(review_amounts, actor=actor, today=today))


def post_instalments(utility: Utility, today: date, actor: str) -> int:
    """For accounts that get no more bills to carry them."""
    waiting = Instalment.objects.filter(posting=None, not_before__lte=today).values("account")
    closed = utility.accounts.filter(Q(end_date__isnull=False) | Q(spans=None), pk__in=waiting)
    return in_chunks(keys_of(closed.distinct()), partial(_post_instalments, today, actor))


def _post_instalments(today: date, actor: str, keys: list[int]) -> int:
    ledger = Ledger(keys, today=today, actor=actor)
    deferred = Deferred(keys, ledger)
    posted = sum(
        deferred.bill_instalments(account.pk, due_date=usual_due_date(account, today))
        for account in Account.objects.filter(pk__in=keys).order_by("pk")
        if has_had_last_bill(account)
    )
    ledger.save()
    deferred.save()
    return posted


def _keep_flags(
    utility: Utility, problem: Problem, find: Callable[[Utility, date], _Findings], today: date
) -> int:
    """Raises what is found, closes what no longer is, and returns how many are new."""
    items = QueueItem.objects.filter(account__utility=utility, problem=problem)
    open_items = items.filter(closed_date=None)
    unseen = _by_identity(open_items.filter(raised_date__lte=today))
    raised = 0
    for batch in batches(find(utility, today), _BATCH):
        found = {(account, finding.date) for account, finding in batch}
        theirs = items.filter(account__in=[account for account, _ in batch])
        before = theirs.filter(closed_date=None).count()
        lapsed = _by_identity(theirs.filter(resolution=_LAPSED, closed_date__lte=today))
        queue.raise_flags(batch, today=today)
        back = [lapsed[each] for each in found if each in lapsed]
        items.filter(pk__in=back).update(closed_date=None, resolution="")
        raised += theirs.filter(closed_date=None).count() - before
        for each in found:
            unseen.pop(each, None)
    for keys in batches(unseen.values(), _BATCH):
        queue.close(open_items.filter(pk__in=keys), today=today, resolution=_LAPSED)
    return raised


def _by_identity(items: QuerySet[QueueItem]) -> dict[tuple[int, date], int]:
    return {(account, day): key for account, day, key in items.values_list("account", "date", "pk")}


def _unbilled(utility: Utility, today: date) -> _Findings:
    bills = Bill.objects.filter(account=OuterRef("pk"), status=Bill.Status.ISSUED)
    held = QueueItem.objects.filter(
        account=OuterRef("pk"), closed_date=None, problem__in=HOLDS_THE_BILL
    )
    accounts = (
        utility.accounts.filter(Exists(ScheduleSpan.objects.filter(account=OuterRef("pk"))))
        .annotate(
            until=Coalesce(
                Subquery(bills.order_by("-start_date").values("end_date")[:1]), "start_date"
            )
        )
        .filter(Q(end_date=None) | Q(end_date__gt=F("until")), ~Exists(held))
    )
    cycles = {cycle.pk: cycle.schedule for cycle in utility.cycles.all()}

    @cache
    def last_day_to_read(cycle_id: int, until: date) -> date:
        cycle = cycles.get(cycle_id, _NO_CYCLE)
        return cycle.next_read(until) + timedelta(days=cycle.grace_days)

    rows = accounts.values_list("pk", "cycle", "until", "end_date")
    for key, cycle_id, until, end_date in rows.iterator(_BATCH):
        due = last_day_to_read(cycle_id, until)
        if today > min(due, end_date or date.max) + _TIME_TO_BILL:
            reason = f"Unbilled since {until}, which is past its cycle. Bill it, or get a read."
            yield key, Finding(Problem.UNBILLED, until, reason)


def _unread(utility: Utility, today: date) -> _Findings:
    months = metering_on(utility.book.metering, today).months_without_actual_read
    reads = Read.objects.filter(
        meter=OuterRef("meter"), void=False, type__in=BY_THE_COMPANY, date__lte=today
    )
    last_read = Subquery(reads.order_by("-date").values("date")[:1])
    installations = (
        Installation.objects.filter(account__utility=utility, end_date=None)
        .annotate(last=Coalesce(last_read, "start_date"))
        .filter(last__lte=add_months(today, -months))
    )
    for key, meter, last in installations.values_list(
        "account", "meter__number", "last"
    ).iterator():
        reason = f"Meter {meter} has had no actual read for {months} months, since {last}."
        yield key, Finding(Problem.NO_ACTUAL_READ, last, reason)


def _inactive_use(utility: Utility, today: date) -> _Findings:
    """A register that moved after one account left it, and before any other took it up."""
    left = Installation.objects.filter(account__utility=utility, end_date__isnull=False)
    if not left.exists():
        return
    reads = Read.objects.filter(void=False, date__lte=today)
    following = Installation.objects.filter(
        meter=OuterRef("meter"), start_date__gte=OuterRef("end_date"), pk__gt=OuterRef("pk")
    )
    ended = (
        left.annotate(taken_up=Subquery(following.order_by("start_date").values("start_date")[:1]))
        .annotate(idle_until=Coalesce("taken_up", today))
        .filter(
            Exists(
                reads.filter(
                    meter=OuterRef("meter"),
                    date__gt=OuterRef("end_date"),
                    date__lte=OuterRef("idle_until"),
                )
            )
        )
    )
    for each in ended.select_related("meter").iterator():
        meter = each.meter
        idle = reads.filter(meter=meter, date__range=(each.end_date, each.idle_until))
        final, *later = idle.order_by("date")
        moved = [r for r in later if r.value != final.value and r.type != ReadType.ESTIMATED]
        if moved:
            turned = advance(final.value, moved[-1].value, meter.dials)
            backward = 2 * turned > 10**meter.dials
            reason = (
                f"Meter {meter} has served no account since {final}, but read {moved[-1]}: "
                + ("lower than its final read." if backward else f"{grouped(turned)} more.")
            )
            finding = Finding(Problem.USE_WHILE_INACTIVE, moved[0].date, reason, moved[-1].pk)
            yield each.account_id, finding
