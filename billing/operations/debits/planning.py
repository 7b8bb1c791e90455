"""Turning new bills into autopay debits, and telling customers ahead."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any

from billing.documents import debits as words
from billing.models import Authorization, Debit
from billing.operations.debits.cancelling import withdraw
from billing.operations.debits.telling import News, tell, write
from billing.queries.debits import autopay as facts
from billing.rules.debits.amounts import NOTICE, autopay_amount
from common.db.bulk import update_rows
from tariffs.models import Utility


def plan_debits(utility: Utility, account_ids: Collection[int], *, actor: str, today: date) -> int:
    """One debit for all of an account's new bills. The caller holds the locks."""
    due = facts.with_a_new_bill(utility, today).filter(account__in=account_ids)
    autopays = list(
        due.select_related(
            "account__utility", "account__customer", "account__premises", "bank_account"
        )
    )
    if not autopays:
        return 0
    planner = _Planner(utility, [each.account_id for each in autopays], actor=actor, today=today)
    for autopay in autopays:
        planner.plan(autopay)
    update_rows(Authorization, ["last_bill"], [(each.last_bill, each.pk) for each in autopays])
    return planner.save()


class _Planner:
    def __init__(self, utility: Utility, keys: list[int], *, actor: str, today: date) -> None:
        self._today = today
        self._review = utility.originator.review
        self._held_since: dict[int, date] = {}
        for debit in facts.overtaken_debits(keys, today):
            if debit.status == Debit.Status.HELD:
                self._held_since[debit.account_id] = debit.date
            withdraw(debit, reason="A newer bill took its place.", actor=actor, today=today)
        self._owed = facts.left_to_collect(keys, today)
        self._bills: dict[int, list[Any]] = facts.recent_bills(keys, today)
        self._taken = facts.taken_by_period(keys, today)
        self._planned: list[tuple[Debit, Decimal]] = []
        self._news: list[News] = []

    def plan(self, autopay: Authorization) -> None:
        key = autopay.account_id
        owed, bills = self._owed[key], self._bills[key]
        if not (new := [each for each in bills if each.pk > autopay.last_bill]):
            return
        autopay.last_bill, bill = max(each.pk for each in new), new[-1]
        amount = autopay_amount(owed, cap=autopay.cap, taken=self._taken[key, bill.start_date])
        if not amount:
            if owed > 0:
                self._news.append(News(autopay, words.autopay_at_its_cap(owed), bill.pk))
            return
        earlier = [e.total for e in bills if e.start_date < bill.start_date and not e.is_doubted]
        limit = self._review.limit(earlier)
        is_held = owed > limit
        due_date = min(each.due_date for each in new)
        # The time that a review took must not make the customer late.
        waited_since = self._held_since.get(key) if is_held or bill.replaces_id else None
        debit = Debit(
            account=autopay.account,
            authorization=autopay,
            bill=bill,
            status=Debit.Status.HELD if is_held else Debit.Status.SCHEDULED,
            announced=amount,
            amount=amount,
            date=min(due_date, waited_since or due_date),
            draw_date=max(bill.due_date, self._today + NOTICE),
            held_over=limit if is_held else None,
        )
        self._planned.append((debit, owed - amount))

    def save(self) -> int:
        Debit.objects.bulk_create(debit for debit, _ in self._planned)
        for debit, over_cap in self._planned:
            if debit.status == Debit.Status.HELD:
                held = words.autopay_held(debit, over_cap=over_cap)
                write(debit.authorization, held, today=self._today)
            else:
                coming = words.autopay_coming(debit, over_cap=over_cap)
                self._news.append(News(debit.authorization, coming, debit.pk))
        tell(self._news, today=self._today)
        return len(self._planned)
