"""Settling a month's imbalance, and settling it again when its facts change."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction

from accounts.models import Alert
from accounts.operations.alerts import close_alerts
from accounts.operations.records import record
from billing.models import Posting
from billing.operations.charges import describe_line, reverse_posting
from billing.operations.notices import send_notice
from common.money import format_money
from common.periods import month_of
from common.refusals import Refusal, require_reason
from orders.queries.premises import open_shutoffs
from orders.rules.orders import Ground
from supply.documents.transportation.letters import required_letter, work_off_letter
from supply.models import Settlement, SettlementLine, TransportAgreement
from supply.operations.transportation.charges import GL_OF, post_taxed, undo_charge
from supply.operations.transportation.records import (
    alert,
    alert_key,
    drop_termination,
    lock_agreement,
)
from supply.operations.transportation.terms import set_balancing
from supply.queries.transportation.agreements import (
    agreements,
    balanced_with,
    balances_monthly,
    days_served,
    group_of,
    is_wound_up,
    live_settlements,
)
from supply.queries.transportation.months import facts_of
from supply.rules.transportation.settlements import Facts, Share, settle

_COPIED = ("code", "description", "quantity", "rate", "amount", "source", "note")


@transaction.atomic
def settle_next_month(
    agreement: TransportAgreement, *, actor: str, today: date
) -> list[Settlement]:
    """Its first unsettled month, with those of its group. Empty if no month is over."""
    agreement = lock_agreement(agreement)
    month = agreement.settled_until.replace(day=1)
    if is_wound_up(agreement):
        return []
    pool = balanced_with(agreement, month)
    if any((days := days_served(each, month)) and days.end > today for each in pool):
        return []
    return _Clerk("", actor, today).settle(pool, facts_of(pool, month))


@transaction.atomic
def settle_again(
    agreement: TransportAgreement, since: date, *, reason: str, actor: str, today: date
) -> list[Settlement]:
    """From the month of a day on, for all whom the change reaches. Returns what differs."""
    require_reason(reason)
    reached, month = {lock_agreement(agreement).pk}, since.replace(day=1)
    clerk, replacements = _Clerk(reason, actor, today), []
    while keys := _settled(reached, month):
        done: set[int] = set()
        for each in agreements().filter(pk__in=keys):
            if each.pk in done:
                continue
            pool = balanced_with(each, month)
            done |= {member.pk for member in pool}
            try:
                facts = facts_of(pool, month)
            except Refusal as refusal:
                raise Refusal(f"{month:%B %Y} cannot be settled again.", *refusal.reasons) from None
            if facts != live_settlements(each).get(month=month).facts:
                replacements += clerk.settle(pool, facts)
        reached |= done
        month = month_of(month).end
    return replacements


def withdraw_settlements(
    agreement: TransportAgreement, since: date, *, reason: str, actor: str, today: date
) -> None:
    """From the month of a day on, for all whom it reaches, so that other days can be settled.

    The caller holds the lock.
    """
    reached, month = {agreement.pk}, since.replace(day=1)
    live = Settlement.objects.filter(replaced=False).select_related("agreement__account")
    while live.filter(agreement__in=reached, month__gte=month).exists():
        theirs = live.filter(agreement__in=reached, month=month)
        for each in list(theirs | live.filter(month=month, group__in=theirs.values("group"))):
            member = each.agreement
            for posting in Posting.objects.filter(imbalance_lines__settlement=each).order_by("pk"):
                reverse_posting(posting, reason=reason, actor=actor, today=today)
            each.replaced = True
            each.save(update_fields=["replaced"])
            for charge in member.charges.filter(reversed=False).exclude(closed_out=0):
                undo_charge(charge, reason=reason, actor=actor, today=today)
            member.settled_until = min(member.settled_until, max(month, member.start_date))
            member.save(update_fields=["settled_until"])
            record(member.account, f"{each}: withdrawn.", actor=actor, reason=reason)
            reached.add(member.pk)
        month = month_of(month).end
    agreement.refresh_from_db(fields=["settled_until"])


def _settled(keys: set[int], month: date) -> list[int]:
    found = Settlement.objects.filter(agreement__in=keys, month=month, replaced=False)
    return list(found.values_list("agreement", flat=True))


class _Clerk(NamedTuple):
    reason: str
    actor: str
    today: date

    def settle(self, pool: Sequence[TransportAgreement], facts: Facts) -> list[Settlement]:
        shares = settle(pool[0].utility.tariff, facts)
        return [self._store(each, facts, share) for each, share in zip(pool, shares, strict=True)]

    def _store(self, agreement: TransportAgreement, facts: Facts, share: Share) -> Settlement:
        month, utility = facts.month.start, agreement.utility
        if earlier := live_settlements(agreement).filter(month=month).first():
            earlier.replaced = True
            earlier.save(update_fields=["replaced"])
        assert utility.edition
        settlement = agreement.settlements.create(
            group=group_of(agreement, month),
            month=month,
            edition=utility.edition,
            stored_facts=facts.dump(),
            is_monthly=facts.month.is_monthly,
            **share.figures(),
            date=self.today,
            actor=self.actor,
            reason=self.reason,
            replaces=earlier,
        )
        self._post(settlement, share)
        verb = "Settled again" if earlier else "Settled"
        summary = f"{verb}: the imbalance of {month:%B %Y}, at {format_money(settlement.total)}."
        record(agreement.account, summary, actor=self.actor, reason=self.reason)
        if earlier is None:
            self._move_on(agreement, month)
        self._follow_up(agreement, settlement)
        return settlement

    def _post(self, settlement: Settlement, share: Share) -> None:
        """Only the lines that differ are reversed and posted afresh."""
        earlier = Posting.objects.filter(imbalance_lines__settlement=settlement.replaces_id or 0)
        standing = {(each.description, each.amount): each for each in earlier.order_by("pk")}
        kept = [
            standing.pop((describe_line(*each), each.line.amount + each.tax), None)
            for each in share.lines
        ]
        for each in standing.values():
            reverse_posting(each, **self._asdict())
        agreement = settlement.agreement
        SettlementLine.objects.bulk_create(
            SettlementLine(
                settlement=settlement,
                **{name: getattr(taxed.line, name) for name in _COPIED},
                tax=taxed.tax,
                posting=posting
                or post_taxed(agreement, taxed, GL_OF[taxed.line.code], **self._asdict()),
            )
            for taxed, posting in zip(share.lines, kept, strict=True)
        )

    def _move_on(self, agreement: TransportAgreement, month: date) -> None:
        agreement.settled_until = min(month_of(month).end, agreement.end_date or date.max)
        agreement.save(update_fields=["settled_until"])
        close_alerts(
            Alert.objects.filter(key__startswith=alert_key(agreement, f"unsettled:{month}")),
            resolution="The month has been settled.",
            now=agreement.utility.calendar.opening(self.today),
        )

    def _follow_up(self, agreement: TransportAgreement, settlement: Settlement) -> None:
        earlier, month = settlement.replaces, settlement.month
        is_news = settlement.has_excess and not (earlier and earlier.has_excess)
        if is_news and not (agreement.monthly_required_by or is_wound_up(agreement)):
            self._require_monthly(agreement, month)
        if earlier and earlier.has_excess and not settlement.has_excess:
            self._review_termination(agreement, month)
        if not settlement.has_excess and agreement.monthly_required_by == month:
            # The customer has been delivering on monthly terms since, so a person decides.
            text = (
                f"{month:%B %Y} no longer has the excess imbalance that made monthly balancing "
                f"required of account {agreement.account.number}. Consider releasing it."
            )
            topic = "Monthly balancing may no longer be required"
            alert(agreement, topic, text, key=f"release:{settlement.pk}", today=self.today)
        is_in_time = self.today < month_of(month_of(month).end).end and not is_wound_up(agreement)
        if (
            settlement.is_held
            and is_in_time
            and not (earlier and earlier.closing == settlement.closing)
        ):
            letter = work_off_letter(settlement)
            send_notice(agreement.account, "transportation", *letter, today=self.today)

    def _review_termination(self, agreement: TransportAgreement, month: date) -> None:
        """A notice rests on the last excess, so it falls when that is waived or corrected away."""
        if live_settlements(agreement).filter(month__gte=month, has_excess=True).exists():
            return
        why = f"{month:%B %Y} no longer has an excess imbalance."
        drop_termination(agreement, why, actor=self.actor, today=self.today)
        account = agreement.account
        for each in open_shutoffs(account.premises).filter(ground=Ground.IMBALANCE):
            text = f"Account {account.number} is shut off for imbalance, but {why} Reconnect it."
            topic = "A termination has lost its ground"
            alert(agreement, topic, text, key=f"groundless:{each.pk}", today=self.today)

    def _require_monthly(self, agreement: TransportAgreement, month: date) -> None:
        agreement.monthly_required_by, start = month, agreement.settled_until
        agreement.save(update_fields=["monthly_required_by"])
        if not balances_monthly(agreement, start):
            letter = required_letter(agreement, month, start)
            send_notice(agreement.account, "transportation", *letter, today=self.today)
        reason = f"Required, after the excess imbalance of {month:%B %Y}."
        set_balancing(
            agreement, start, monthly=True, reason=reason, actor=self.actor, today=self.today
        )
