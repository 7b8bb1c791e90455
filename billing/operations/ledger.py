"""The one way in which money moves on an account."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from django.db.models import Max, Q, QuerySet, Sum
from django.utils import timezone

from accounts.models import Account
from billing.models import Allocation, LedgerRow, Posting
from billing.operations.months import OpenBooks
from billing.rules.chart import GL, LOSSES, Entry, Kind
from billing.rules.items import Item, Match, match, settle
from billing.signals import standing_changed
from common.db.bulk import insert_rows, reserve_ids, update_rows
from common.money import NO_MONEY

_LOADED = (
    *("id", "account_id", "kind", "date", "amount", "open_amount", "due_date"),
    *("regulated", "shown_on_id"),
)
_WRITTEN = (*_LOADED, "description", "code", "bill_id", "reverses_id")
_UPDATED = ("open_amount", "due_date", "shown_on_id")
_updatable = attrgetter(*_UPDATED)


class Summary(NamedTuple):
    """What a bill says of the account, apart from its own new charges."""

    previous_balance: Decimal
    payments: Decimal
    other_charges: Decimal


class Reversible(NamedTuple):
    posting: Posting
    matched: dict[tuple[int, int], tuple[Decimal, date]]
    """By credit and debit, the net allocation and when it was last booked. The batch shares it,
    so that each is undone once."""


class Ledger:
    """The open items of some accounts, changed in memory and saved in a fixed number of queries.

    The caller holds the accounts' locks, inside a transaction.
    """

    def __init__(
        self, account_ids: Collection[int], *, today: date, actor: str, reason: str = ""
    ) -> None:
        self.today = today
        self.actor = actor
        self.reason = reason
        self._account_ids = account_ids
        self._items: dict[int, list[Item]] = defaultdict(list)
        self._stored: dict[int, tuple[Item, tuple[object, ...]]] = {}
        self._new: list[Item] = []
        self._matches: list[Match] = []
        in_play = ~Q(open_amount=0) | Q(shown_on=None)
        self._load(Posting.objects.filter(in_play, account__among=account_ids))

    def items(self, account_id: int) -> list[Item]:
        return self._items[account_id]

    def balance(self, account_id: int) -> Decimal:
        return sum((item.open_amount for item in self._items[account_id]), NO_MONEY)

    def post(
        self,
        account_id: int,
        kind: str,
        description: str,
        entries: Sequence[Entry],
        *,
        day: date | None = None,
        due_date: date | None = None,
        regulated: bool = True,
        bill_id: int | None = None,
        code: str = "",
        pays_first: Sequence[Item] = (),
    ) -> Item:
        amount = sum((entry.amount for entry in entries), NO_MONEY)
        item = Item(
            id=0,
            account_id=account_id,
            kind=kind,
            date=day or self.today,
            amount=amount,
            open_amount=amount,
            due_date=due_date,
            regulated=regulated,
            shown_on_id=None,
            description=description,
            code=code,
            bill_id=bill_id,
            entries=entries,
            pays_first=pays_first,
        )
        self._items[account_id].append(item)
        self._new.append(item)
        return item

    def prepare_reversals(self, postings: QuerySet[Posting]) -> list[Reversible]:
        """Fetches what `reverse` needs. Postings that are already reversed are left out."""
        wanted = list(postings.filter(reversal=None).order_by("pk").prefetch_related("rows"))
        if not (keys := [posting.pk for posting in wanted]):
            return []
        pairs = (
            Allocation.objects.filter(Q(credit__in=keys) | Q(debit__in=keys))
            .values_list("credit", "debit")
            .annotate(net=Sum("amount"), booked=Max("booked_date"))
            .exclude(net=0)
        )
        matched = {(credit, debit): (net, booked) for credit, debit, net, booked in pairs}
        others = {key for pair in matched for key in pair}
        self._load(Posting.objects.filter(pk__in={*keys, *others} - self._stored.keys()))
        return [Reversible(posting, matched) for posting in wanted]

    def reverse(self, reversible: Reversible, description: str) -> list[Item]:
        """Cancels a posting with its mirror image. Returns the items that it was matched to."""
        posting, matched = reversible
        original = self._stored[posting.pk][0]
        day = max(self.today, posting.date)
        freed = []
        for pair in [pair for pair in matched if posting.pk in pair]:
            credit, debit = (self._stored[key][0] for key in pair)
            net, booked = matched.pop(pair)
            credit.booked_from = debit.booked_from = max(
                booked, credit.booked_from, debit.booked_from
            )
            self._matches.append(match(credit, debit, -net, day))
            credit.freed_on = debit.freed_on = self._matches[-1].date
            freed.append(credit if debit is original else debit)
        entries = [
            Entry(GL(row.credit), -row.amount, row.party)
            if row.debit == GL.RECEIVABLE
            else Entry(GL(row.debit), row.amount, row.party)
            for row in posting.rows.all()
        ]
        mirror = self.post(
            posting.account_id,
            posting.kind,
            description,
            entries,
            day=day,
            regulated=posting.regulated,
            bill_id=posting.bill_id,
            code=posting.code,
        )
        mirror.reverses_id, mirror.booked_from = posting.pk, posting.booked_date
        if posting.amount:
            credit, debit = sorted((original, mirror), key=attrgetter("amount"))
            self._matches.append(match(credit, debit, debit.amount))
        return freed

    def reverse_all(self, postings: QuerySet[Posting], verb: str = "Reversed") -> int:
        """Those that still stand. Returns how many there were."""
        standing = self.prepare_reversals(postings)
        for each in standing:
            self.reverse(each, f"{verb}: {each.posting.description}")
        return len(standing)

    def summarise(self, account_id: int, bill_id: int, due_date: date) -> Summary:
        """Puts on a bill all that has happened since the last one."""
        previous = payments = other = NO_MONEY
        for item in self._items[account_id]:
            previous += item.open_amount
            if item.shown_on_id is not None:
                continue
            if item.date > self.today:
                previous -= item.amount
                continue
            item.shown_on_id = bill_id
            if item.amount > 0 and item.due_date is None:
                item.due_date = due_date
            if item.kind == Kind.OPENING:
                continue
            previous -= item.amount
            if item.kind == Kind.PAYMENT and item.amount < 0:
                payments -= item.amount
            elif not (item.kind == Kind.BILL and item.bill_id == bill_id):
                other += item.amount
        return Summary(previous, payments, other)

    def reinstate_written_off(self, account_id: int) -> None:
        """A credit after a write-off goes against that debt, and is never one to refund."""
        if (credit := -self.balance(account_id)) <= 0:
            return
        if (amount := min(credit, self._written_off.get(account_id, NO_MONEY))) <= 0:
            return
        self._written_off[account_id] -= amount
        paid_on = [
            item.date
            for item in self._items[account_id]
            if item.kind == Kind.PAYMENT and item.open_amount < 0 and not item.id
        ]
        # Only money is a recovery. Any other credit shows that too much was written off.
        entries = [Entry(GL.BAD_DEBT_RECOVERED if paid_on else GL.BAD_DEBT, amount)]
        day = max(paid_on, default=self.today)
        description = "Written-off debt reinstated"
        self.post(account_id, Kind.RECOVERY, description, entries, day=day, due_date=day)

    def save(self) -> None:
        for account_id in sorted({item.account_id for item in self._new}):
            self.reinstate_written_off(account_id)
            self._matches += settle(self._items[account_id])
        for item, key in zip(self._new, reserve_ids(Posting, len(self._new)), strict=True):
            item.id = key
        stamp, written = (timezone.now(), self.actor, self.reason), attrgetter(*_WRITTEN)
        insert_rows(
            Posting,
            (*_WRITTEN, "booked_date", "recorded_at", "actor", "reason"),
            [
                (*written(item), self._booked(item, item.date, item.booked_from), *stamp)
                for item in self._new
            ],
        )
        insert_rows(
            LedgerRow, ("posting_id", "debit", "credit", "amount", "party"), list(self._rows())
        )
        insert_rows(
            Allocation,
            ("credit_id", "debit_id", "amount", "date", "booked_date"),
            [
                (credit.id, debit.id, amount, day, self._booked(credit, booked_from))
                for credit, debit, amount, day, booked_from in self._matches
            ],
        )
        changed = [item for item, before in self._stored.values() if _updatable(item) != before]
        update_rows(Posting, _UPDATED, [(*_updatable(item), item.id) for item in changed])

    def announce(self) -> None:
        """Tells higher apps whose standing changed. Call it last, when every row is written."""
        accounts = {item.account_id for item in self._new if item.amount < 0 or item.reverses_id}
        if accounts:
            standing_changed.send(Ledger, account_ids=accounts, today=self.today, actor=self.actor)

    def _load(self, postings: QuerySet[Posting]) -> None:
        in_order = postings.order_by("account_id", "pk")
        for booked, *row in in_order.values_list("booked_date", *_LOADED):
            item = Item(*row)
            item.booked_from = booked
            self._stored[item.id] = (item, _updatable(item))
            self._items[item.account_id].append(item)

    def _booked(self, item: Item, *not_before: date) -> date:
        return self._books.day_for(self._utility_ids[item.account_id], max(not_before))

    @cached_property
    def _books(self) -> OpenBooks:
        return OpenBooks()

    @cached_property
    def _utility_ids(self) -> dict[int, int]:
        return dict(Account.objects.filter(pk__among=self._items).values_list("pk", "utility"))

    @cached_property
    def _written_off(self) -> dict[int, Decimal]:
        postings = Posting.objects.filter(account__among=self._account_ids, kind__in=LOSSES)
        return {key: -net for key, net in postings.values_list("account").annotate(Sum("amount"))}

    def _rows(self) -> Iterator[tuple[int, GL, GL, Decimal, str]]:
        for item in self._new:
            for gl, amount, party in item.entries:
                if amount > 0:
                    yield item.id, GL.RECEIVABLE, gl, amount, party
                elif amount < 0:
                    yield item.id, gl, GL.RECEIVABLE, -amount, party
