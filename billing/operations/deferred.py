"""What a bill takes from, or leaves for, other months: instalments and budget billing."""

import uuid
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from decimal import Decimal

from billing.models import BudgetPlan, Instalment
from billing.operations.ledger import Ledger
from billing.rules.budget import BILLS_IN_A_YEAR
from billing.rules.chart import GL, Entry, Kind
from billing.rules.items import Item
from common.db.bulk import update_rows
from common.money import NO_MONEY, format_money, split_evenly
from common.periods import add_months

# Bills wander by some days each month. An instalment may come this early, and never doubles up.
_EARLY = timedelta(days=10)


class Deferred:
    """Works on a Ledger's accounts. Save the ledger first."""

    def __init__(self, account_ids: Collection[int], ledger: Ledger) -> None:
        self._ledger = ledger
        plans = BudgetPlan.objects.filter(account__in=account_ids, end_date=None)
        self._plans = {plan.account_id: plan for plan in plans}
        self._waiting: dict[int, list[Instalment]] = defaultdict(list)
        waiting = Instalment.objects.filter(account__in=account_ids, posting=None)
        for instalment in waiting.order_by("series", "number"):
            self._waiting[instalment.account_id].append(instalment)
        self._new: list[Instalment] = []
        self._billed: list[tuple[Instalment, Item]] = []
        self._postponed: list[Instalment] = []
        self._messages: dict[int, list[str]] = defaultdict(list)

    def add_to_bill(self, account_id: int, bill_id: int, charges: list[Item]) -> None:
        self.bill_instalments(account_id, bill_id=bill_id)
        plan = self._plans.get(account_id)
        if plan and plan.start_date <= self._ledger.today:
            self._level(plan, bill_id, charges)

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
                self._postponed.append(following)
        return len(due)

    def call_in(self, account_id: int, *, due_date: date | None, series: str = "") -> None:
        """Posts all that is left of a series; or, with none named, of every deferred debt."""
        for each in list(self._waiting[account_id]):
            if each.series == series if series else each.gl == GL.INSTALMENTS_DEFERRED:
                self._bill(each, None, due_date)

    def spread(
        self, account_id: int, amount: Decimal, *, count: int, what: str, debts: Sequence[Item]
    ) -> None:
        """Takes an amount off what is due now, to come back in monthly instalments."""
        entry = Entry(GL.INSTALMENTS_DEFERRED, -amount)
        description = f"{what}, to be billed in {count} monthly instalments"
        self._ledger.post(account_id, Kind.DEFERRAL, description, [entry], pays_first=debts)
        series = uuid.uuid4().hex
        self._new += [
            Instalment(
                account_id=account_id,
                series=series,
                number=number,
                description=f"{what}, instalment {number} of {count}",
                amount=share,
                gl=GL.INSTALMENTS_DEFERRED.value,
                not_before=self._ledger.today,
            )
            for number, share in enumerate(split_evenly(amount, count), start=1)
            if share
        ]
        self.say(account_id, f"{description}: {format_money(amount)}, with no interest or fee.")

    def say(self, account_id: int, message: str) -> None:
        self._messages[account_id].append(message)

    def take_message(self, account_id: int) -> str:
        return "\n".join(self._messages.pop(account_id, ()))

    def save(self) -> None:
        Instalment.objects.bulk_create(self._new)
        update_rows(Instalment, ["posting_id"], [(item.id, e.pk) for e, item in self._billed])
        update_rows(Instalment, ["not_before"], [(e.not_before, e.pk) for e in self._postponed])
        update_rows(
            BudgetPlan,
            ["variance", "bills_left", "review_date"],
            [(p.variance, p.bills_left, p.review_date, p.pk) for p in self._plans.values()],
        )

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
            standing = "more" if plan.variance >= 0 else "less"
            message = (
                f"Your budget amount is {format_money(plan.amount)}. So far your gas has cost "
                f"{format_money(abs(plan.variance))} {standing} than you have been asked to pay."
            )
        else:
            change, description = plan.variance, "Budget billing: yearly true-up"
            plan.variance, plan.bills_left = NO_MONEY, BILLS_IN_A_YEAR
            plan.review_date = self._ledger.today
            message = "This bill settles your budget year. A new one begins with the next."
        self.say(plan.account_id, message)
        if change:
            entries = [Entry(GL.BUDGET_DEFERRED, change)]
            self._ledger.post(
                plan.account_id,
                Kind.BUDGET,
                description,
                entries,
                bill_id=bill_id,
                pays_first=charges,
            )
