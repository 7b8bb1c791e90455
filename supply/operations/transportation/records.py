"""What the operations on agreements share: locks, the account's spans, and alerts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Q

from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_keys
from accounts.operations.schedules import Terms, change_terms
from billing.queries.balances import billed_until
from common.periods import Period
from orders.models import Case
from orders.operations.cases import close_case
from orders.rules.orders import Ground
from supply.models import GroupMember, TransportAgreement
from supply.queries.transportation.agreements import agreements, overlapping, spans_of


def lock_agreements(wanted: Sequence[TransportAgreement]) -> list[TransportAgreement]:
    """As they now stand. A correction can pass from group to group, so it locks them all."""
    keys = [each.pk for each in wanted]
    accounts = Q(pk__in=keys)
    if GroupMember.objects.filter(agreement__in=keys).exists():
        accounts |= Q(memberships__isnull=False)
    lock_keys(set(TransportAgreement.objects.filter(accounts).values_list("account", flat=True)))
    fresh = agreements().in_bulk(keys)
    return [fresh[key] for key in keys]


def lock_agreement(agreement: TransportAgreement) -> TransportAgreement:
    return lock_agreements([agreement])[0]


def alert(agreement: TransportAgreement, topic: str, text: str, *, key: str, today: date) -> bool:
    utility = agreement.utility
    return raise_alert(
        utility,
        topic,
        text,
        key=alert_key(agreement, key),
        now=utility.calendar.opening(today),
        account=agreement.account,
        about=agreement,
    )


def alert_key(agreement: TransportAgreement, key: str) -> str:
    return f"transportation:{agreement.pk}:{key}"


def drop_termination(agreement: TransportAgreement, why: str, *, actor: str, today: date) -> None:
    """Closes any case for imbalance that has not yet been carried out, and cancels its order."""
    now = agreement.utility.calendar.opening(today)
    for case in agreement.account.cases.filter(ground=Ground.IMBALANCE, status=Case.Status.OPEN):
        close_case(case, Case.Status.CLOSED, why, actor=actor, now=now)


def revise_spans(
    agreement: TransportAgreement,
    revise: Callable[[Terms], Terms],
    start: date,
    end: date | None,
    *,
    reason: str,
    actor: str,
    today: date,
) -> None:
    """Every span between the dates, so that a change set for later does not undo this one."""
    account, changed = agreement.account, []
    for span in list(spans_of(agreement).filter(overlapping(Period(start, end or date.max)))):
        if (terms := revise(Terms.of(span))) != Terms.of(span):
            since = max(start, span.start_date)
            changed.append(
                change_terms(account, terms, start_date=since, actor=actor, reason=reason)
            )
    if changed and (first := changed[0]).start_date < billed_until(account):
        text = (
            f"The terms of account {account.number} changed from {first.start_date}, and it has "
            "been billed beyond that day. Rebill it from there."
        )
        alert(agreement, "Bills predate new terms", text, key=f"rebill:{first.pk}", today=today)


def with_input(terms: Terms, name: str, value: object) -> Terms:
    """None takes the input away."""
    inputs = {**terms.inputs, name: value}
    return replace(terms, inputs={key: each for key, each in inputs.items() if each is not None})
