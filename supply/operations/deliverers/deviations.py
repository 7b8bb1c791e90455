"""Requests to deviate, agreed limits, and constituents that the company adds."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.periods import Period
from common.refusals import Refusal, refuse_future, refuse_if_any, require_reason
from supply.documents import deliverers as letters
from supply.models import DeviationRequest, PointLimit, ReceiptPoint
from supply.operations.deliverers.accounts import write_to
from supply.operations.deliverers.records import lock_point, note, refuse_if_barred
from supply.queries.deliverers.points import delivering_since, terms_on
from supply.queries.quality.specifications import limits_for, specification_on
from supply.rules.deliverers import deviations as rules
from supply.rules.deliverers.deviations import Variation
from supply.rules.quality import Limit, Parameter, extra_constituent


class Wish(NamedTuple):
    parameter: str
    first_day: date
    last_day: date
    low: Decimal | None = None
    high: Decimal | None = None


@transaction.atomic
def request_deviation(
    point: ReceiptPoint, wish: Wish, *, writing: str, received_on: date, actor: str, today: date
) -> DeviationRequest:
    point = lock_point(point)
    refuse_if_barred(point.deliverer)
    refuse_future(today, received_on)
    parameter = _without_deviations(point, wish.parameter, wish.first_day)
    reasons = rules.reasons_against_widening(parameter.limit, wish.low, wish.high)
    if not writing.strip():
        reasons.append("A request to deviate must be in writing. Give its words.")
    if wish.last_day < wish.first_day:
        reasons.append("The last day is before the first.")
    refuse_if_any(reasons)
    request = point.deviation_requests.create(
        **wish._replace(parameter=parameter.code)._asdict(),
        name=parameter.name,
        unit=parameter.unit,
        writing=writing.strip(),
        received_on=received_on,
    )
    note(point, f"Took request {request.pk}, to deviate on {parameter.name}.", actor=actor)
    return request


@transaction.atomic
def grant_deviation(
    request: DeviationRequest,
    findings: Mapping[str, str],
    *,
    harmless: bool,
    reason: str,
    actor: str,
    today: date,
    last_day: date | None = None,
) -> DeviationRequest:
    """Never for days gone by: gas that failed stays failed. `last_day` may shorten it."""
    request, reasons = _weigh(request, findings, reason, today)
    point, start, last = request.point, max(request.first_day, today), last_day or request.last_day
    refuse_if_barred(point.deliverer)
    if not harmless:
        reasons.append("It can be granted only if it will not harm the system or any customer.")
    if last > request.last_day:
        reasons.append(f"The request is only through {request.last_day}.")
    if last < start:
        reasons.append(f"It would end on {last}, before it could start on {start}.")
    refuse_if_any(reasons)
    parameter = _without_deviations(point, request.parameter, start)
    limit = rules.widened(parameter.limit, request.low, request.high)
    end = last + timedelta(days=1)
    request.granted = _set(point, Variation.DEVIATION, parameter, limit, start, end, reason)
    return _decide(request, DeviationRequest.Status.GRANTED, actor, today)


@transaction.atomic
def deny_deviation(
    request: DeviationRequest, findings: Mapping[str, str], *, reason: str, actor: str, today: date
) -> DeviationRequest:
    request, reasons = _weigh(request, findings, reason, today)
    refuse_if_any(reasons)
    return _decide(request, DeviationRequest.Status.DENIED, actor, today)


@transaction.atomic
def agree_limit(
    point: ReceiptPoint,
    parameter: str,
    high: Decimal,
    *,
    reason: str,
    actor: str,
    today: date,
    shown_harmless: bool = False,
) -> PointLimit:
    require_reason(reason)
    point = lock_point(point)
    found = specification_on(point, today).find(parameter)
    if (filed := terms_on(point.utility, today).parameters.get(found.code)) is None:
        raise Refusal(f"The tariff has no limit on {found.name} to agree a change to.")
    since = delivering_since(point.deliverer)
    refuse_if_any(
        rules.reasons_against_agreeing(
            filed, high, delivering_since=since, shown_harmless=shown_harmless
        )
    )
    limit = Limit(filed.low, high, filed.strict)
    agreed = _set(point, Variation.AGREED, found, limit, today, None, reason)
    note(point, f"Agreed on {found.name} {limit} {found.unit}.", actor=actor, reason=reason)
    return agreed


@transaction.atomic
def add_constituent(
    point: ReceiptPoint,
    name: str,
    *,
    reason: str,
    actor: str,
    today: date,
    unit: str = "",
    high: Decimal | None = None,
) -> PointLimit:
    require_reason(reason)
    point = lock_point(point)
    terms = terms_on(point.utility, today)
    extra = extra_constituent(terms, name, unit, Limit(high=high))
    if extra.code in (each.code for each in specification_on(point, today).required(point.origin)):
        raise Refusal(f"{point} is tested for {extra.name} already.")
    if high is not None and extra.code in terms.parameters:
        raise Refusal(f"The tariff sets the limit on {extra.name}. Leave the limit blank.")
    if high is not None and high < 0:
        raise Refusal("The limit cannot be negative.")
    added = _set(point, Variation.EXTRA, extra, extra.limit, today, None, reason)
    note(point, f"Added {extra.name} to the tests.", actor=actor, reason=reason)
    return added


@transaction.atomic
def end_limit(limit: PointLimit, *, reason: str, actor: str, today: date) -> None:
    """It holds through today, as today's results may have been judged by it."""
    require_reason(reason)
    point = lock_point(limit.point)
    limit = point.own_limits.get(pk=limit.pk)
    end = max(limit.start_date, today + timedelta(days=1))
    if limit.end_date and limit.end_date <= end:
        raise Refusal("That limit has ended, or ends today.")
    limit.end_date = end
    limit.save(update_fields=["end_date"])
    note(point, f"Ended this after {today}. {limit}.", actor=actor, reason=reason)


def _without_deviations(point: ReceiptPoint, name: str, day: date) -> Parameter:
    lasting = [each for each in limits_for(point).entries if each.kind is not Variation.DEVIATION]
    terms = terms_on(point.utility, day)
    return rules.OwnLimits(tuple(lasting)).specification(terms, day).find(name)


def _weigh(
    request: DeviationRequest, findings: Mapping[str, str], reason: str, today: date
) -> tuple[DeviationRequest, list[str]]:
    require_reason(reason)
    request = lock_point(request.point).deviation_requests.get(pk=request.pk)
    if request.decided_on:
        raise Refusal(f"{request}, was {request.status} on {request.decided_on}.")
    factors = terms_on(request.point.utility, today).deviation_factors
    request.findings = [[words, findings.get(code, "").strip()] for code, words in factors.items()]
    request.reason = reason.strip()
    return request, rules.unweighed(factors, findings)


def _decide(request: DeviationRequest, status: str, actor: str, today: date) -> DeviationRequest:
    request.status, request.decided_by, request.decided_on = status, actor, today
    request.save()
    note(request.point, f"{request}, was {status}.", actor=actor, reason=request.reason)
    write_to(request.point.deliverer, *letters.decision(request), actor=actor, today=today)
    return request


def _set(
    point: ReceiptPoint,
    kind: Variation,
    parameter: Parameter,
    limit: Limit,
    start: date,
    end: date | None,
    grounds: str,
) -> PointLimit:
    for other in point.own_limits.filter(kind=kind, parameter=parameter.code):
        if Period(start, end or date.max).overlap(other.start_date, other.end_date):
            if kind is not Variation.AGREED:
                raise Refusal(f"It would overlap another, which must end first. {other}.")
            other.end_date = start
            other.save(update_fields=["end_date"])
    return point.own_limits.create(
        kind=kind.value,
        parameter=parameter.code,
        name=parameter.name,
        unit=parameter.unit,
        low=limit.low,
        high=limit.high,
        strict=limit.strict,
        start_date=start,
        end_date=end,
        grounds=grounds.strip(),
    )
