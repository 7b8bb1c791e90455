"""Late charges. Those on the ledger are brought into line with what the dates say was incurred."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

from django.db import transaction

from accounts.operations.chunks import in_chunks
from accounts.operations.records import lock_account, record
from billing.models import LateCharge, LateCheck, Posting
from billing.operations.charges import reversal_stake
from billing.operations.ledger import Ledger
from billing.operations.limits import limited
from billing.queries.arrangements import excused_from_late_charges
from billing.queries.lateness import (
    due_for_a_check,
    histories_of,
    paid_in_time,
    with_a_changed_past,
    with_sums_set_aside,
    withheld_on,
)
from billing.rules.chart import GL, Entry, Kind
from billing.rules.items import Item
from billing.rules.lateness import History, Lapse, Replay
from billing.rules.limits import Limited
from common.db.bulk import batches, insert_rows, update_rows
from common.money import NO_MONEY, format_money
from common.numbers import grouped
from common.refusals import Refusal, require_reason
from tariffs.models import Utility

_BATCH = 500
_REASON = "Worked out from the dates of the account's bills, payments and corrections."


def charge_late(utility: Utility, today: date, actor: str) -> int:
    """A daily step. Each charge is dated the day on which it was incurred."""
    if not any(terms.late_charge for terms in utility.book.payment_terms):
        return 0
    if not (due := due_for_a_check(utility, today)):
        return 0
    # Most paid in time. With them out of the way, the rest fill far fewer chunks.
    in_chunks(due, partial(_check_the_punctual, today))
    return in_chunks(
        due_for_a_check(utility, today),
        lambda keys: _Assessment(keys, today=today, actor=actor).carry_out(until=today),
    )


def reconsider_late_charges(account_ids: Collection[int], *, today: date, actor: str) -> None:
    """Goes back over days that have been checked, and no further. The caller holds the locks."""
    for keys in batches(with_a_changed_past(account_ids), _BATCH):
        _Assessment(keys, today=today, actor=actor).carry_out(until=date.min)


def reconsider_late_charges_since(
    account_ids: Collection[int], since: date, *, today: date, actor: str
) -> None:
    """For a fact that is dated back and is no posting, such as a dispute. The caller locks."""
    checked = LateCheck.objects.filter(account__among=account_ids, date__gte=since)
    for keys in batches(list(checked.values_list("account", flat=True)), _BATCH):
        _Assessment(keys, today=today, actor=actor).carry_out(until=date.min, since=since)


@limited(Limited.ADJUSTMENT, reversal_stake)
@transaction.atomic
def waive_late_charge(posting: Posting, *, reason: str, actor: str, today: date) -> None:
    """For good: nothing that happens later brings it back."""
    require_reason(reason)
    account = lock_account(posting.account)
    standing = LateCharge.objects.filter(posting=posting, status=LateCharge.Status.STANDING)
    if not standing.update(status=LateCharge.Status.WAIVED):
        raise Refusal(f"{posting.description} is not a late charge that still stands.")
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    ledger.reverse_all(Posting.objects.filter(pk=posting.pk), "Waived")
    ledger.save()
    record(account, f"Waived: {posting}.", actor=actor, reason=reason)
    ledger.announce()


def _check_the_punctual(today: date, keys: list[int]) -> int:
    paid = paid_in_time(keys, today)
    checks = LateCheck.objects.filter(account__among=paid).values_list("account", "date", "pk")
    update_rows(
        LateCheck,
        ("date", "last_period", "last_posting"),
        [(max(day, today), *paid[account], key) for account, day, key in checks],
    )
    return len(paid)


class _Recorded(NamedTuple):
    posting_id: int
    status: str
    amount: Decimal


class _Assessment:
    """One pass over a batch of locked accounts."""

    def __init__(self, keys: list[int], *, today: date, actor: str) -> None:
        self._today, self._actor = today, actor
        self._histories = histories_of(keys)
        self._checks = {e.account_id: e for e in LateCheck.objects.filter(account__among=keys)}
        self._excused = cache(partial(excused_from_late_charges, keys))
        self._withholding = with_sums_set_aside(keys)
        self._recorded: dict[int, dict[tuple[int, int], _Recorded]] = defaultdict(dict)
        charges = LateCharge.objects.filter(bill__account__among=keys)
        for account, bill, month, *rest in charges.exclude(
            status=LateCharge.Status.WITHDRAWN
        ).values_list("bill__account", "bill", "month", "posting", "status", "posting__amount"):
            self._recorded[account][bill, month] = _Recorded(*rest)
        self._incurred: list[tuple[int, Lapse, Decimal]] = []
        self._upheld: set[int] = set()

    def carry_out(self, *, until: date, since: date = date.max) -> int:
        """Returns how many charges it posted."""
        for key, history in self._histories.items():
            check = self._checks.setdefault(
                key, LateCheck(account_id=key, date=date.min, last_posting=0)
            )
            changed = history.first_day_changed(after=check.last_posting)
            open_from = min(changed, since, check.date + date.resolution)
            check.date = max(check.date, until)
            check.next_date = Replay(history, partial(self._judge, key, open_from)).run(check.date)
            check.last_period = max(bill.start_date for bill in history.bills)
            check.last_posting = history.movements[-1].id
        ledger = self._post()
        self._save_checks()
        ledger.announce()
        return len(self._incurred)

    def _judge(self, key: int, open_from: date, lapse: Lapse) -> Decimal:
        """What was decided for days before `open_from` stays as it is."""
        known = self._recorded[key].get((lapse.bill.id, lapse.month))
        if known and known.status == LateCharge.Status.WAIVED:
            return NO_MONEY
        if known is None and (lapse.day < open_from or self._histories[key].was_written_off):
            return NO_MONEY
        if known and lapse.day < open_from:
            self._upheld.add(known.posting_id)
            return known.amount
        base = self._base(key, lapse)
        amount = lapse.charge_on(base)
        if known and amount == known.amount:
            self._upheld.add(known.posting_id)
        elif amount:
            self._incurred.append((key, lapse, base))
        return amount

    def _base(self, key: int, lapse: Lapse) -> Decimal:
        if lapse.bill.terms is None or key in self._excused(lapse.day):
            return NO_MONEY
        account = self._withholding.get(key)
        return lapse.base(withheld_on(account, lapse.day) if account else NO_MONEY)

    def _post(self) -> Ledger:
        undone = {
            each.posting_id: key
            for key, recorded in self._recorded.items()
            for each in recorded.values()
            if each.status == LateCharge.Status.STANDING and each.posting_id not in self._upheld
        }
        keys = {*undone.values(), *(key for key, _, _ in self._incurred)}
        ledger = Ledger(keys, today=self._today, actor=self._actor, reason=_REASON)
        ledger.reverse_all(Posting.objects.filter(pk__in=undone), "Withdrawn")
        items = [
            _post_charge(ledger, key, self._histories[key], lapse, base)
            for key, lapse, base in self._incurred
        ]
        ledger.save()
        LateCharge.objects.filter(posting__in=undone).update(status=LateCharge.Status.WITHDRAWN)
        insert_rows(
            LateCharge,
            ("bill_id", "month", "posting_id", "status"),
            [
                (lapse.bill.id, lapse.month, item.id, LateCharge.Status.STANDING)
                for (_, lapse, _), item in zip(self._incurred, items, strict=True)
            ],
        )
        for key in keys:
            check = self._checks[key]
            check.last_posting = max(check.last_posting, *(item.id for item in ledger.items(key)))
        return ledger

    def _save_checks(self) -> None:
        names = ("account_id", "date", "last_period", "last_posting", "next_date")
        rows = {each.account_id: attrgetter(*names)(each) for each in self._checks.values()}
        checks = self._checks.items()
        insert_rows(LateCheck, names, [rows[key] for key, each in checks if not each.pk])
        update_rows(LateCheck, names, [(*rows[key], each.pk) for key, each in checks if each.pk])


def _post_charge(ledger: Ledger, key: int, history: History, lapse: Lapse, base: Decimal) -> Item:
    """It falls due with the next bill, or by itself after the final one."""
    bill = lapse.bill
    assert bill.terms
    description = (
        f"Late charge: {grouped(bill.terms.percent)}% of {format_money(base)} on bill {bill.id}, "
        f"due {bill.due_date} ({bill.source})"
    )
    final = next((each for each in reversed(history.bills) if each.final), None)
    due_date = max(lapse.day, final.date) + (final.due_date - final.date) if final else None
    entries = [Entry(GL.LATE_CHARGE_REVENUE, lapse.charge_on(base))]
    return ledger.post(
        key, Kind.LATE_CHARGE, description, entries, day=lapse.day, due_date=due_date
    )
