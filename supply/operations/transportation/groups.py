"""Customer groups, which are joined and left by whole months."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db import transaction

from accounts.operations.records import record
from common.periods import month_of
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import CustomerGroup, GroupMember, TransportAgreement
from supply.operations.transportation.records import lock_agreement, lock_agreements
from supply.operations.transportation.terms import reasons_not_open
from supply.queries.transportation.agreements import balances_monthly, members_of


@transaction.atomic
def form_group(
    name: str, members: Sequence[TransportAgreement], month: date, *, actor: str
) -> CustomerGroup:
    if len(set(members)) < 2:
        raise Refusal("A group has two or more members.")
    group, is_new = CustomerGroup.objects.get_or_create(utility=members[0].utility, name=name)
    if not is_new:
        raise Refusal(f"There is a group named {name} already.")
    join_group(group, members, month, actor=actor)
    return group


@transaction.atomic
def join_group(
    group: CustomerGroup, joining: Sequence[TransportAgreement], month: date, *, actor: str
) -> None:
    """Each brings its own balance into the pool."""
    present, joining = members_of(group, month), list(dict.fromkeys(joining))
    everyone = lock_agreements([*joining, *present])
    joining = everyone[: len(joining)]
    reasons = list(_reasons_against_month(group, month))
    for each in joining:
        reasons += _reasons_against_member(group, each, month)
    refuse_if_any(reasons)
    if len({balances_monthly(each, month) for each in everyone}) > 1:
        raise Refusal("A group is balanced in one way: give all monthly balancing, or none.")
    for each in joining:
        GroupMember.objects.create(group=group, agreement=each, start_date=month)
        record(each.account, f"In the customer group {group} from {month}.", actor=actor)


@transaction.atomic
def leave_group(member: GroupMember, month: date, *, reason: str, actor: str) -> None:
    """It takes its share of the balance. Leaving in the month of joining undoes a mistake."""
    require_reason(reason)
    agreement = lock_agreement(member.agreement)
    member.refresh_from_db()
    reasons = list(_reasons_against_month(member.group, month))
    if member.end_date:
        reasons.append(f"It already leaves the group on {member.end_date}.")
    if month < member.start_date:
        reasons.append(f"It only joins the group on {member.start_date}.")
    refuse_if_any(reasons)
    member.end_date = month
    member.save(update_fields=["end_date"])
    summary = f"Out of the customer group {member.group} from {month}."
    record(agreement.account, summary, actor=actor, reason=reason)


def _reasons_against_month(group: CustomerGroup, month: date) -> Iterator[str]:
    if month.day != 1:
        yield f"A group changes on the first of a month, such as {month_of(month).end}."
    if last := group.settlements.filter(month__gte=month).order_by("month").last():
        yield f"{group} has been settled. It can first change on {month_of(last.month).end}."


def _reasons_against_member(
    group: CustomerGroup, agreement: TransportAgreement, month: date
) -> Iterator[str]:
    number, starts_then = agreement.account.number, month == agreement.start_date.replace(day=1)
    if agreement.account.utility_id != group.utility_id:
        yield f"Account {number} is not served by {group.utility}."
    yield from reasons_not_open(agreement, agreement.start_date if starts_then else month)
    for other in agreement.memberships.exclude(end_date__lte=month):
        if other.start_date != other.end_date:
            yield f"Account {number} is in {other.group}, and must leave it first."
