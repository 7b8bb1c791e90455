"""What is agreed with one customer: its rates, its unaccounted-for gas and its balancing."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.operations.schedules import Terms
from common.numbers import plain
from common.periods import month_of
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import FlexedRate, TransportAgreement
from supply.operations.transportation.records import lock_agreement, revise_spans, with_input
from supply.queries.transportation.agreements import balanced_with
from supply.rules.transportation.agreements import Flex, filed_rates, reasons_against_flex
from supply.rules.transportation.settlements import terms_on


@transaction.atomic
def flex_rate(
    agreement: TransportAgreement, flex: Flex, start: date, *, reason: str, actor: str, today: date
) -> None:
    """Until the agreement ends. The filed rate itself puts the account back on the tariff."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    refuse_if_any(list(reasons_outside(agreement, start)))
    terms = terms_on(agreement.utility.book, start)
    filed = filed_rates(agreement.utility.book, terms.schedule, start).get(flex.code)
    if filed is None or not filed.is_negotiable:
        raise Refusal(f"The tariff has no rate {flex.code!r} that may be flexed on {start}.")
    refuse_if_any(list(reasons_against_flex(flex, filed, terms, began=agreement.term_start)))
    FlexedRate.objects.create(
        agreement=agreement,
        **flex._asdict(),
        start_date=start,
        filed_rate=filed.rate,
        reason=reason,
        actor=actor,
    )

    def flexed(was: Terms) -> Terms:
        rates = {**was.negotiated, flex.code: plain(flex.rate)}
        if flex.rate == filed.rate:
            del rates[flex.code]
        return replace(was, negotiated=rates)

    end = agreement.end_date
    revise_spans(agreement, flexed, start, end, reason=reason, actor=actor, today=today)


@transaction.atomic
def agree_ufg(
    agreement: TransportAgreement,
    percent: Decimal | None,
    start: date,
    *,
    reason: str,
    actor: str,
    today: date,
) -> None:
    """None returns to the published system-wide figure."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    reasons = list(reasons_not_open(agreement, start))
    if percent is not None and not 0 <= percent < 100:
        reasons.append(f"Unaccounted-for gas is from 0 to under 100%, not {plain(percent)}%.")
    refuse_if_any(reasons)
    name = terms_on(agreement.utility.book, start).balancing.ufg_input
    fraction = None if percent is None else plain(percent.scaleb(-2))
    revise_spans(
        agreement,
        lambda was: with_input(was, name, fraction),
        start,
        agreement.end_date,
        reason=reason,
        actor=actor,
        today=today,
    )


@transaction.atomic
def choose_balancing(
    agreement: TransportAgreement,
    start: date,
    *,
    monthly: bool,
    release: bool = False,
    reason: str,
    actor: str,
    today: date,
) -> None:
    """For its whole group. `release` is the company's leave to drop a required service."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    month, reasons = month_of(start), list(reasons_not_open(agreement, start))
    if start not in (month.start, agreement.start_date):
        reasons.append(f"Balancing changes on the first of a month, such as {month.end}.")
    pool = balanced_with(agreement, month.start)
    excesses = [each.monthly_required_by for each in pool if each.monthly_required_by]
    if excesses and not (monthly or release):
        reasons.append(
            f"Monthly balancing is required, after the excess imbalance of {max(excesses):%B %Y}. "
            "Only the company can release the customer from it."
        )
    refuse_if_any(reasons)
    for each in pool:
        set_balancing(each, month.start, monthly=monthly, reason=reason, actor=actor, today=today)
    if not monthly:
        keys = [each.pk for each in pool]
        TransportAgreement.objects.filter(pk__in=keys).update(monthly_required_by=None)


def set_balancing(
    agreement: TransportAgreement,
    start: date,
    *,
    monthly: bool,
    reason: str,
    actor: str,
    today: date,
) -> None:
    """The caller holds the lock."""
    start = max(start, agreement.start_date)
    name = terms_on(agreement.utility.book, start).balancing.monthly_input
    revise_spans(
        agreement,
        lambda was: with_input(was, name, monthly or None),
        start,
        agreement.end_date,
        reason=reason,
        actor=actor,
        today=today,
    )


def reasons_outside(agreement: TransportAgreement, day: date) -> Iterator[str]:
    whose = f"The agreement of account {agreement.account.number}"
    if day < agreement.start_date:
        yield f"{whose} only starts on {agreement.start_date}."
    elif agreement.end_date and day >= agreement.end_date:
        yield f"{whose} covers no day from {agreement.end_date} on."


def reasons_not_open(agreement: TransportAgreement, day: date) -> Iterator[str]:
    yield from reasons_outside(agreement, day)
    if agreement.start_date <= day < agreement.settled_until:
        yield (
            f"Account {agreement.account.number} has been settled for {day}. "
            f"A change can first apply on {agreement.settled_until}."
        )
