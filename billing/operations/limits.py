"""Holding an operation to what one person may do alone.

A `@limited` operation is carried out and then measured, while it still holds its locks. Over the
limit it is rolled back, and kept as a request that `approvals` can carry out later. So a request
has passed every check that the work itself must pass, and is checked by the same code again.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from django.apps import apps
from django.db import transaction
from django.db.models import Model, Sum

from accounts.models import Account
from accounts.operations.records import lock_keys, record
from billing.models import Approval, Limit
from billing.queries.approvals import lately_done_alone, limit_of, waiting_approvals
from billing.rules.limits import COUNTED_TOGETHER, Limited
from common.money import format_money, to_money
from common.refusals import Referral, Refusal, require_reason
from tariffs.models import Utility

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Stake(NamedTuple):
    """What an operation moved at a person's discretion."""

    owner: Account | Utility
    amount: Decimal
    summary: str


@dataclass(frozen=True)
class _Operation:
    run: Callable[..., Any]
    measure: Callable[[Any, Any], Stake]


_OPERATIONS: dict[str, _Operation] = {}


class OverLimit(Referral):
    def __init__(self, request: Approval, reason: str) -> None:
        super().__init__(reason)
        self.request = request

    @transaction.atomic
    def refer(self) -> Approval:
        request = self.request
        lock_keys([request.account_id] if request.account_id else [])
        same = ("operation", "target_id", "amount", "summary")
        if twin := waiting_approvals().filter(**{n: getattr(request, n) for n in same}).first():
            raise Refusal(f"{twin}, by {twin.requested_by}, is waiting for approval already.")
        request.save()
        if request.account:
            summary = f"Asked for approval: {request.summary}."
            record(request.account, summary, actor=request.requested_by, reason=request.reason)
        return request


def limited(
    kind: Limited, measure: Callable[[Any, Any], Stake]
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """`measure` takes the operation's first argument, which is a record, and its result."""

    def decorate(run: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        _OPERATIONS[run.__name__] = _Operation(run, measure)

        @wraps(run)
        def held(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            (_, target), *others = inspect.signature(run).bind(*args, **kwargs).arguments.items()
            with transaction.atomic():
                result = run(*args, **kwargs)
                if (stake := measure(target, result)).amount:
                    _hold_to_limit(_draft(kind, run.__name__, target, dict(others), stake))
            return result

        return held

    return decorate


def carry_out(request: Approval, *, actor: str, **clock: Any) -> Stake:
    """With no limit. `clock` has both `today` and `now`, and the operation takes one of them."""
    operation = _OPERATIONS[request.operation]
    wanted = inspect.signature(operation.run).parameters
    arguments = {name: _thaw(value) for name, value in request.arguments.items()}
    arguments |= {name: value for name, value in clock.items() if name in wanted}
    result = operation.run(request.target, actor=actor, **arguments)
    return operation.measure(request.target, result)


def set_limit(
    utility: Utility, kind: Limited, amount: Decimal, *, reason: str, actor: str
) -> Limit:
    """At zero, every sum needs a second person."""
    require_reason(reason)
    if to_money(amount, "The limit") < 0:
        raise Refusal("A limit cannot be negative.")
    return Limit.objects.create(
        utility=utility, kind=kind.value, amount=amount, reason=reason, actor=actor
    )


def _draft(
    kind: Limited, operation: str, target: Model, arguments: dict[str, Any], stake: Stake
) -> Approval:
    owner = stake.owner
    account, utility = (owner, owner.utility) if isinstance(owner, Account) else (None, owner)
    actor = arguments.pop("actor")
    today = arguments.pop("today", None) or utility.calendar.day_of(arguments.pop("now"))
    return Approval(
        utility=utility,
        account=account,
        kind=kind.value,
        amount=abs(stake.amount),
        summary=stake.summary,
        operation=operation,
        target=target,
        arguments={name: _freeze(value) for name, value in arguments.items()},
        date=today,
        requested_by=actor,
        reason=arguments.get("reason", ""),
    )


def _hold_to_limit(draft: Approval) -> None:
    limit = limit_of(draft.utility, draft.kind)
    earlier = lately_done_alone(draft, draft.date).aggregate(sum=Sum("amount", default=0))["sum"]
    if draft.amount + earlier <= limit:
        draft.status = Approval.Status.NOT_NEEDED
        draft.save()
        return
    sums = format_money(draft.amount)
    if earlier:
        sums += f", with {format_money(earlier)} in the last {COUNTED_TOGETHER.days} days,"
    draft.status = Approval.Status.WAITING
    raise OverLimit(
        draft,
        f"{sums} is over the {draft.kind} limit of {format_money(limit)}, "
        "so it needs a second person.",
    )


def _freeze(value: object) -> object:
    match value:
        case Decimal():
            return {"decimal": str(value)}
        case date():
            return {"date": value.isoformat()}
        case Model():
            return {"model": value._meta.label, "pk": value.pk}
    return value


def _thaw(value: object) -> object:
    match value:
        case {"decimal": text}:
            return Decimal(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case {"model": label, "pk": key}:
            return apps.get_model(label).objects.get(pk=key)
    return value
