"""Settlements as exports, and the proof of them."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Exists, OuterRef

from billing.models import Posting
from billing.rules.chart import Kind
from common.exports import columns_of
from common.money import NO_MONEY
from common.numbers import ZERO
from common.periods import month_of
from supply.models import Settlement, SettlementLine, TransportAgreement, TransportCharge
from supply.queries.transportation.months import figures_of
from supply.rules.transportation.balancing import Figure, Member
from supply.rules.transportation.settlements import settle

_LINE = ("code", "quantity", "rate", "amount")


def _settlements_recompute() -> Iterator[str]:
    if not Settlement.objects.exists():
        return
    live = Settlement.objects.filter(replaced=False).order_by("agreement", "month")
    loaded = live.select_related("edition", "agreement__account").prefetch_related("lines__posting")
    carried: dict[int, Decimal] = {}
    for each in loaded.iterator(200):
        name = f"Account {each.agreement.account.number}, {each.month:%B %Y}"
        yield from (f"{name}: {difference}" for difference in _differences(each))
        if each.opening != carried.get(each.agreement_id, each.agreement.opening):
            yield f"{name}: it does not open with what the month before carried."
        carried[each.agreement_id] = each.closing


def _differences(settlement: Settlement) -> Iterator[str]:
    shares = settle(settlement.edition.tariff, settlement.facts)
    share = next(each for each in shares if each.member.agreement == settlement.agreement_id)
    for name, value in share.figures().items():
        if (stored := getattr(settlement, name)) != value:
            yield f"{name} is {stored}, but recomputes to {value}."
    lines = list(settlement.lines.all())
    recomputed = [(*(getattr(each.line, n) for n in _LINE), each.tax) for each in share.lines]
    if [(*(getattr(each, n) for n in _LINE), each.tax) for each in lines] != recomputed:
        yield "its lines differ when they are recomputed."
    if sum((each.posting.amount for each in lines if each.posting), NO_MONEY) != settlement.total:
        yield "the ledger has another total."
    if not _has_todays_figures(settlement, share.member):
        yield "a day's figure has changed since it was settled."


def _has_todays_figures(settlement: Settlement, member: Member) -> bool:
    figures = figures_of(settlement.agreement, month_of(settlement.month))
    return all(
        figures.get((day.date, kind), ZERO) == getattr(day, kind)
        for day in member.days
        for kind in (Figure.DELIVERED, Figure.CONSUMED, Figure.PENALTY)
    )


def _postings_are_owned() -> Iterator[str]:
    """A posting stands for exactly as long as the line or charge behind it."""
    if not TransportAgreement.objects.exists():
        return
    lines = SettlementLine.objects.filter(posting=OuterRef("pk"), settlement__replaced=False)
    charges = TransportCharge.objects.filter(posting=OuterRef("pk"), reversed=False)
    is_owned = Exists(lines) | Exists(charges)
    postings = Posting.objects.filter(kind=Kind.TRANSPORTATION, reverses=None)
    for each in postings.filter(~is_owned, reversal=None):
        yield f"Posting {each.pk} stands, but no settlement or charge has it."
    for each in postings.filter(is_owned).exclude(reversal=None):
        yield f"Posting {each.pk} was reversed, but its settlement or charge stands."


CHECKS = {
    "Imbalance settlements recomputed": _settlements_recompute,
    "Transportation charges against the ledger": _postings_are_owned,
}

EXPORTS = {
    "imbalances": columns_of(
        Settlement.objects.order_by("pk"),
        statement="pk",
        account="agreement__account__number",
        group="group__name",
        month="month",
        monthly="is_monthly",
        unit="agreement__unit",
        **{name: name for name in ("delivered", "net", "consumed", "opening", "closing")},
        to_work_off="is_held",
        excess="has_excess",
        **{name: name for name in ("total", "date", "replaced", "replaces")},
    ),
    "imbalance-lines": columns_of(
        SettlementLine.objects.order_by("pk"),
        statement="settlement",
        account="settlement__agreement__account__number",
        month="settlement__month",
        replaced="settlement__replaced",
        unit="settlement__agreement__unit",
        **{name: name for name in (*_LINE, "tax", "description", "source", "note", "posting")},
    ),
}
