"""Monthly charges that stay with a premises through changes of customer."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import F, Q, QuerySet

from accounts.models import Account, Premises
from accounts.operations.records import lock_keys
from billing.models import Posting, PremisesCharge
from billing.operations.charges import post_charge
from billing.operations.ledger import Ledger
from billing.rules.chart import GL, Entry, Kind
from billing.rules.items import Item
from common.db.bulk import update_rows
from common.periods import Period

_DAYS_IN_A_MONTH = 30


class PremisesCharges:
    """Puts them on the bills of a Ledger's accounts. Save the ledger first."""

    def __init__(self, account_ids: Collection[int], ledger: Ledger) -> None:
        self._ledger = ledger
        self._waiting: dict[int, list[PremisesCharge]] = defaultdict(list)
        self._billed: list[tuple[PremisesCharge, Item]] = []
        self._freed: list[int] = []
        for charge in _owed_by(account_ids).filter(date__lte=ledger.today).order_by("date", "pk"):
            self._waiting[charge.payer].append(charge)  # type: ignore[attr-defined]

    def add_to_bill(self, account_id: int, period: Period, *, is_final: bool) -> None:
        """Read days wander, so a month's bill takes one of a series even if two fell in it."""
        if not (waiting := self._waiting.get(account_id)):
            return
        months = max(1, (period.days + _DAYS_IN_A_MONTH // 2) // _DAYS_IN_A_MONTH)
        taken: dict[str, int] = defaultdict(int)
        for charge in [each for each in waiting if each.date < period.end]:
            taken[charge.series] += 1
            if is_final or taken[charge.series] <= months:
                item = self._ledger.post(account_id, Kind.FEE, charge.description, _entries(charge))
                self._billed.append((charge, item))
                waiting.remove(charge)

    def release(self, account_id: int, end_date: date) -> None:
        """A customer who turns out to have left earlier owes none from that day on."""
        later = PremisesCharge.objects.filter(posting__account=account_id, date__gte=end_date)
        self._freed += later.values_list("pk", flat=True)
        self._ledger.reverse_all(Posting.objects.filter(pk__in=later.values("posting")))

    def save(self) -> None:
        links = [(item.id, charge.pk) for charge, item in self._billed]
        update_rows(PremisesCharge, ["posting_id"], links)
        PremisesCharge.objects.filter(pk__in=self._freed).update(posting=None)


def schedule_charges(
    premises: Premises, series: str, dates: Sequence[date], amount: Decimal, *, text: str, gl: GL
) -> None:
    PremisesCharge.objects.bulk_create(
        PremisesCharge(
            premises=premises,
            series=series,
            date=day,
            description=f"{text}, month from {day}",
            amount=amount,
            gl=gl.value,
        )
        for day in dates
    )


@transaction.atomic
def lower_charges(series: str, amount: Decimal, *, since: date, today: date, actor: str) -> None:
    """To an amount, or to nothing. Any that were billed already are corrected."""
    higher = PremisesCharge.objects.filter(series=series, date__gte=since, amount__gt=amount)
    lock_keys([each.pk for each in Account.objects.filter(premises__in=higher.values("premises"))])
    for charge in higher.filter(posting__isnull=False, posting__reversal=None):
        assert charge.posting
        account, charge.amount = charge.posting.account, amount
        ledger = Ledger([account.pk], today=today, actor=actor)
        ledger.reverse_all(Posting.objects.filter(pk=charge.posting.pk))
        ledger.save()
        if amount:
            charge.posting = post_charge(
                account, Kind.FEE, charge.description, _entries(charge), today=today, actor=actor
            )
            charge.save()
        ledger.announce()
    if amount:
        higher.update(amount=amount)
    else:
        higher.delete()


def drop_charges(series: str, *, after: date) -> None:
    """Those of later days, which no bill can have taken yet."""
    PremisesCharge.objects.filter(series=series, date__gt=after).delete()


def _owed_by(account_ids: Collection[int]) -> QuerySet[PremisesCharge]:
    """Those not yet billed, from the days of each account's service, which is their `payer`."""
    has_not_left = Q(premises__accounts__end_date=None) | Q(
        premises__accounts__end_date__gt=F("date")
    )
    return PremisesCharge.objects.filter(
        has_not_left,
        premises__accounts__among=account_ids,
        premises__accounts__start_date__lte=F("date"),
        posting=None,
    ).annotate(payer=F("premises__accounts"))


def _entries(charge: PremisesCharge) -> list[Entry]:
    return [Entry(GL(charge.gl), charge.amount)]
