"""What a bill takes from, or leaves for, other months: instalments and budget billing."""

import uuid
from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter

from billing.models import BudgetPlan, Instalment
from billing.operations.ledger import Ledger
from billing.rules.budget import BILLS_IN_A_YEAR
from billing.rules.chart import GL, Entry, Kind
from billing.rules.items import Item
from billing.rules.undercharges import scale_down
from common.db.bulk import update_rows
from common.money import NO_MONEY, format_money, split_evenly
from common.periods import Period, add_months

# Bills wander by some days each month. An instalment may come this early, and never doubles up.
_EARLY = timedelta(days=10)
_UNDERCHARGE = "undercharge:"


class Deferred:
    """Works on a Ledger's accounts. Save the ledger first."""

    def __init__(self, account_ids: Collection[int], ledger: Ledger) -> None:
        self._ledger = ledger
        plans = BudgetPlan.objects.filter(account__among=account_ids, end_date=None)
        self._plans = {plan.account_id: plan for plan in plans}
        self._waiting: dict[int, list[Instalment]] = defaultdict(list)
        waiting = Instalment.objects.filter(account__among=account_ids, posting=None)
        for instalment in waiting.order_by("series", "number"):
            self._waiting[instalment.account_id].append(instalment)
        self._new: list[Instalment] = []
        self._billed: list[tuple[Instalment, Item]] = []
        self._changed: list[Instalment] = []
        self._dropped: list[int] = []
        self._messages: dict[int, list[str]] = defaultdict(list)

    def add_to_bill(
        self, account_id: int, bill_id: int, period: Period, charges: list[Item]
    ) -> None:
        self.bill_instalments(account_id, bill_id=bill_id)
        plan = self._plans.get(account_id)
        if plan and plan.start_date <= self._ledger.today:
            plan.year_start = plan.year_start or period.start
            self._level(plan, bill_id, charges)

    def absorb(
        self, account_id: int, bill_id: int, period: Period, change: Decimal, charges: list[Item]
    ) -> list[Item]:
        """A change to a bill that was levelled this budget year moves only the variance."""
        plan = self._plans.get(account_id)
        if not (change and plan and plan.year_start and plan.year_start <= period.start):
            return []
        plan.variance += change
        self.say(account_id, _standing(plan))
        description = "Budget billing: correction carried to the true-up"
        return [self._post_budget(plan, description, -change, bill_id, charges)]

    def bill_instalments(
        self, account_id: int, *, bill_id: int | None = None, due_date: date | None = None
    ) -> int:
        """The next of each series, if its time has come. Returns how many there were."""
        today, waiting = self._ledger.today, self._waiting[account_id]
        next_of_each = {each.series: each for each in reversed(waiting)}.values()
        due = [each for each in next_of_each if each.not_before <= today]
        for instalment in due:
            self._bill(instalment, bill_id, due_date)
            if following := next((e for e in waiting if e.series == instalment.series), None):
                a_month_on = add_months(today, 1) - (_EARLY if bill_id else timedelta())
                following.not_before = max(following.not_before, a_month_on)
                self._changed.append(following)
        return len(due)

    def call_in(self, account_id: int, *, due_date: date | None, series: str = "") -> None:
        """Posts all that is left of a series; or, with none named, of every deferred debt."""
        for each in list(self._waiting[account_id]):
            if each.series == series if series else each.gl == GL.INSTALMENTS_DEFERRED:
                self._bill(each, None, due_date)

    def spread_undercharge(self, account_id: int, amount: Decimal, *, count: int) -> None:
        """Schedules a sum that the caller has moved to deferred instalments."""
        series, today = _UNDERCHARGE + uuid.uuid4().hex, self._ledger.today
        self._new += [
            Instalment(
                account_id=account_id,
                series=series,
                number=month + 1,
                description=f"Undercharge, instalment {month + 1} of {count}",
                amount=share,
                gl=GL.INSTALMENTS_DEFERRED.value,
                not_before=max(today, add_months(today, month) - _EARLY),
            )
            for month, share in enumerate(split_evenly(amount, count))
            if share
        ]

    def reduce_undercharge(self, account_id: int, amount: Decimal) -> None:
        """Shrinks the instalments to come. Any more had been billed already, and is credited."""
        waiting = [e for e in self._waiting[account_id] if e.series.startswith(_UNDERCHARGE)]
        amounts = [each.amount for each in waiting]
        left = sum(amounts, NO_MONEY) - amount
        for each, share in zip(waiting, scale_down(amounts, max(left, NO_MONEY)), strict=True):
            if share:
                each.amount = share
                self._changed.append(each)
            else:
                self._waiting[account_id].remove(each)
                self._dropped.append(each.pk)
        if left < 0:
            entries = [Entry(GL.INSTALMENTS_DEFERRED, left)]
            description = "Undercharge instalments already billed, credited back"
            self._ledger.post(account_id, Kind.INSTALMENT, description, entries)

    def say(self, account_id: int, message: str) -> None:
        self._messages[account_id].append(message)

    def take_message(self, account_id: int) -> str:
        return "\n".join(self._messages.pop(account_id, ()))

    def save(self) -> None:
        Instalment.objects.bulk_create(self._new)
        update_rows(Instalment, ["posting_id"], [(item.id, e.pk) for e, item in self._billed])
        update_rows(
            Instalment,
            ["amount", "not_before"],
            [(each.amount, each.not_before, each.pk) for each in self._changed],
        )
        Instalment.objects.filter(pk__in=self._dropped).delete()
        names = ("variance", "bills_left", "year_start", "review_date")
        update_rows(BudgetPlan, names, list(map(attrgetter(*names, "pk"), self._plans.values())))

    def _bill(self, instalment: Instalment, bill_id: int | None, due_date: date | None) -> None:
        item = self._ledger.post(
            instalment.account_id,
            Kind.INSTALMENT,
            instalment.description,
            [Entry(GL(instalment.gl), instalment.amount)],
            bill_id=bill_id,
            due_date=due_date,
        )
        self._waiting[instalment.account_id].remove(instalment)
        self._billed.append((instalment, item))

    def _level(self, plan: BudgetPlan, bill_id: int, charges: list[Item]) -> None:
        total = sum((item.amount for item in charges), NO_MONEY)
        plan.bills_left -= 1
        if plan.bills_left:
            change, description = plan.amount - total, "Budget billing: levelled"
            plan.variance -= change
            message = _standing(plan)
        else:
            change, description = plan.variance, "Budget billing: yearly true-up"
            plan.variance, plan.bills_left, plan.year_start = NO_MONEY, BILLS_IN_A_YEAR, None
            plan.review_date = self._ledger.today
            message = "This bill settles your budget year. A new one begins with the next."
        self.say(plan.account_id, message)
        if change:
            self._post_budget(plan, description, change, bill_id, charges)

    def _post_budget(
        self, plan: BudgetPlan, description: str, amount: Decimal, bill_id: int, charges: list[Item]
    ) -> Item:
        entries = [Entry(GL.BUDGET_DEFERRED, amount)]
        return self._ledger.post(
            plan.account_id, Kind.BUDGET, description, entries, bill_id=bill_id, pays_first=charges
        )


def _standing(plan: BudgetPlan) -> str:
    return (
        f"Your budget amount is {format_money(plan.amount)}. So far your gas has cost "
        f"{format_money(abs(plan.variance))} {'more' if plan.variance >= 0 else 'less'} than you "
        "have been asked to pay."
    )
