"""The ways in which an agreement ends: on notice, as agreed, or for imbalance."""

from datetime import date, timedelta

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, revise_terms
from accounts.queries import in_force_on
from billing.operations.notices import send_notice
from common.refusals import Refusal, refuse_future, require_reason
from orders.models import Case
from orders.operations.cases import give_notice
from orders.rules.orders import Ground
from supply.documents.transportation.letters import ending_letter
from supply.models import TransportAgreement
from supply.operations.transportation.records import drop_termination, lock_agreement, revise_spans
from supply.operations.transportation.settlements import settle_again
from supply.queries.transportation.agreements import live_settlements, not_cancelled, span_on
from supply.rules.transportation.agreements import Side, term_end
from supply.rules.transportation.settlements import terms_on

_DAY = timedelta(days=1)
AGREEMENT_ENDED = "The transportation agreement has ended."


@transaction.atomic
def give_notice_to_end(
    agreement: TransportAgreement, side: Side, written_on: date, *, actor: str, today: date
) -> date:
    """Returns the end: that of the first term for which the notice is in time."""
    agreement = lock_agreement(agreement)
    if agreement.end_date:
        raise Refusal(f"The agreement already ends on {agreement.end_date}.")
    refuse_future(today, written_on)
    runs_out = written_on + agreement.notice_days * _DAY
    terms = (agreement.term_start, agreement.term_months, agreement.renewal_months)
    end = term_end(*terms, not_before=runs_out)
    agreement.notice_date, agreement.notice_by = written_on, side.value
    reason = f"Written notice of {written_on}, from the {side}."
    _move_end(agreement, end, reason=reason, actor=actor, today=today)
    return end


@transaction.atomic
def end_agreement(
    agreement: TransportAgreement, end: date, *, reason: str, actor: str, today: date
) -> None:
    """Without the notice. Ending it on its first day cancels one that was made by mistake."""
    require_reason(reason)
    _move_end(lock_agreement(agreement), end, reason=reason, actor=actor, today=today)


@transaction.atomic
def leave_transportation(
    account: Account, end: date, *, reason: str, actor: str, today: date
) -> None:
    """For any account on the schedule, since one may have been opened on it with no agreement."""
    require_reason(reason)
    terms = terms_on(account.utility.book, end)
    made = account.transport_agreements.filter(not_cancelled()).exclude(end_date__lte=end)
    if agreement := made.order_by("start_date").first():
        end_agreement(agreement, end, reason=reason, actor=actor, today=today)
        return
    span = lock_account(account).spans.filter(in_force_on(end), schedule=terms.schedule).first()
    if span is None:
        raise Refusal(f"Account {account.number} does not take transportation on {end}.")
    after = Terms(schedule=terms.returns_to)
    revise_terms(account, span.service, lambda _: after, start_date=end, actor=actor, reason=reason)


@transaction.atomic
def keep_agreement(agreement: TransportAgreement, *, reason: str, actor: str, today: date) -> None:
    """Withdraws a notice, or an end that was agreed."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    if agreement.end_date is None:
        raise Refusal("The agreement has no end to withdraw.")
    agreement.notice_date, agreement.notice_by = None, ""
    _move_end(agreement, None, reason=reason, actor=actor, today=today)


@transaction.atomic
def terminate_for_imbalance(
    agreement: TransportAgreement, *, reason: str, actor: str, today: date
) -> Case:
    """Opens a case for the disconnection guard. The agreement ends if the gas is shut off."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    if agreement.end_date and agreement.end_date <= today:
        raise Refusal(f"The agreement ended on {agreement.end_date}.")
    if (last := live_settlements(agreement).filter(has_excess=True).last()) is None:
        raise Refusal("No settled month has an excess imbalance that was not waived.")
    found = f"{reason.strip().rstrip('.')}. The last excess imbalance was in {last.month:%B %Y}."
    return give_notice(agreement.account, Ground.IMBALANCE, reason=found, actor=actor, today=today)


def _move_end(
    agreement: TransportAgreement, end: date | None, *, reason: str, actor: str, today: date
) -> None:
    """The spans change now, so that a bill is right whether or not the daily round has run."""
    _check_end(agreement, end)
    was, account = agreement.end_date, agreement.account
    agreement.end_date = end
    agreement.save(update_fields=["end_date", "notice_date", "notice_by"])
    terms = terms_on(account.utility.book, max(today, agreement.start_date))
    if was and (last := span_on(agreement, was - _DAY)):
        kept = Terms.of(last)
        revise_spans(agreement, lambda _: kept, was, None, reason=reason, actor=actor, today=today)
    if end:
        is_cancelled = end == agreement.start_date
        after = (
            Terms(**agreement.terms_before) if is_cancelled else Terms(schedule=terms.returns_to)
        )
        revise_spans(agreement, lambda _: after, end, None, reason=reason, actor=actor, today=today)
    summary = f"Transportation ends on {end}." if end else f"Transportation goes on after {was}."
    record(account, summary, actor=actor, reason=reason)
    if end and end <= today:
        drop_termination(agreement, AGREEMENT_ENDED, actor=actor, today=today)
    if agreement.start_date < agreement.settled_until == end:
        settle_again(
            agreement, agreement.settled_until - _DAY, reason=reason, actor=actor, today=today
        )
    if end != agreement.start_date and not account.end_date:
        send_notice(
            account, "transportation", *ending_letter(agreement, terms, reason), today=today
        )


def _check_end(agreement: TransportAgreement, end: date | None) -> None:
    if agreement.stopped_on:
        raise Refusal(
            f"The agreement ended with the account's stop of {agreement.stopped_on}. "
            "If that is undone, the daily round lets the agreement go on."
        )
    if end and end < agreement.settled_until:
        raise Refusal(
            "It cannot end before it starts, or within days that are settled. "
            f"It can first end on {agreement.settled_until}."
        )
    if (was := agreement.end_date) is None:
        return
    if was <= agreement.settled_until:
        raise Refusal(f"The agreement ended on {was}, and is settled. Make a new one.")
    later = agreement.account.transport_agreements.filter(not_cancelled())
    if later.filter(start_date__gte=was).exists():
        raise Refusal("A later agreement follows this one. Cancel that first.")
