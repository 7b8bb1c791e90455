"""Carrying the limits on back-billing onto each corrected bill."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal

from django.db.models import Sum

from billing.models import Posting
from billing.operations.deferred import Deferred
from billing.operations.ledger import Ledger
from billing.rules.chart import GL, Entry, Kind
from billing.rules.drafting import Outcome
from billing.rules.facts import PastBill
from billing.rules.items import Item
from billing.rules.undercharges import Change, Relief, reliefs_for
from common.money import NO_MONEY, format_money
from tariffs.book import version_on


class BackBilling:
    """Each bill bears its own relief, so that none of them asks for more than the law allows."""

    def __init__(
        self, outcome: Outcome, ledger: Ledger, deferred: Deferred, *, theft: bool
    ) -> None:
        facts = outcome.facts
        self._account_id, self._ledger, self._deferred = facts.key, ledger, deferred
        terms = version_on(facts.rates.tariff.book.back_billing, ledger.today)
        is_excepted = terms and theft and terms.theft_excepted
        applies = terms and not is_excepted and facts.customer_class in terms.classes
        self._terms = terms if applies else None
        reach = ledger.today - timedelta(days=self._terms.reach_days) if self._terms else None
        reliefs = reliefs_for(_changes(outcome), reach=reach)
        self._reliefs = dict(zip((bill.key for bill in outcome.cancelled), reliefs, strict=True))
        self._to_spread = sum((relief.deferred for relief in reliefs), NO_MONEY)

    def arrange_instalments(self) -> None:
        if self._terms and self._to_spread > 0:
            count = self._terms.instalments
            self._deferred.spread_undercharge(self._account_id, self._to_spread, count=count)
        elif self._to_spread < 0:
            self._deferred.reduce_undercharge(self._account_id, -self._to_spread)

    def relieve(self, cancelled: PastBill, bill_id: int, charges: list[Item]) -> list[Item]:
        waived, deferred = self._reliefs[cancelled.key]
        too_old, spread = "Waived undercharge withdrawn", "Undercharge in instalments withdrawn"
        if (terms := self._terms) and waived > 0:
            too_old = f"Undercharge over {terms.reach_days} days old, waived ({terms.source})"
        if terms and deferred > 0:
            spread = f"Undercharge moved to monthly instalments ({terms.source})"
        if terms and self._to_spread > 0:
            self._deferred.say(
                self._account_id,
                f"You were undercharged. {format_money(self._to_spread)} in all will be billed in "
                f"{terms.instalments} monthly instalments, with no interest or fee.",
            )
        return [
            self._ledger.post(
                self._account_id, kind, words, [entry], bill_id=bill_id, pays_first=charges
            )
            for kind, words, entry in (
                (Kind.WAIVER, too_old, Entry(GL.ADJUSTMENTS, -waived)),
                (Kind.DEFERRAL, spread, Entry(GL.INSTALMENTS_DEFERRED, -deferred)),
            )
            if entry.amount
        ]


def _changes(outcome: Outcome) -> list[Change]:
    """One for each cancelled bill. A period is known by its first day, which a rebill keeps."""
    relieved = Posting.objects.filter(
        account=outcome.facts.key, kind__in=[Kind.WAIVER, Kind.DEFERRAL]
    ).values_list("bill__start_date", "kind")
    given: dict[tuple[object, str], Decimal] = defaultdict(Decimal)
    for start, kind, net in relieved.annotate(net=Sum("amount")):
        given[start, kind] = -net
    drafts = {draft.period.start: draft for draft in outcome.drafts}
    changes = []
    for bill in outcome.cancelled:
        start = bill.period.start
        earlier = Relief(given[start, Kind.WAIVER], given[start, Kind.DEFERRAL])
        if draft := drafts.get(start):
            changes.append(Change(draft.period, draft.total - bill.total, earlier))
        else:
            changes.append(Change(bill.period, -bill.total, earlier))
    return changes
