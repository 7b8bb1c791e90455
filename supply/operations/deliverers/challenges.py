"""A deliverer's challenge to its meter."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.refusals import Refusal, refuse_future, refuse_if_any, require_reason
from supply.documents import deliverers as letters
from supply.models import Challenge, ReceiptPoint
from supply.operations.deliverers.accounts import write_to
from supply.operations.deliverers.costs import record_cost
from supply.operations.deliverers.records import lock_point, note
from supply.queries.deliverers.deliveries import estimates_of
from supply.queries.deliverers.points import terms_on
from supply.rules.deliverers.measurement import first_day_estimated, is_within_tolerance
from supply.rules.deliverers.points import Expense


class Finding(NamedTuple):
    tested_on: date
    error_percent: Decimal
    """At the average hourly flow since the last test: 4 if it ran 4% fast, -4 if slow."""
    cost: Decimal
    adjusted: bool
    witness: str = ""
    error_since: date | None = None


@transaction.atomic
def challenge_meter(
    point: ReceiptPoint, requested_on: date, *, grounds: str, actor: str, today: date
) -> Challenge:
    require_reason(grounds)
    refuse_future(today, requested_on)
    point = lock_point(point)
    if not point.meter:
        raise Refusal(f"{point} has no meter on record.")
    if point.start_date is None or requested_on < point.start_date:
        raise Refusal(f"{point} had delivered no gas by {requested_on}.")
    if waiting := point.challenges.filter(tested_on=None).first():
        raise Refusal(f"{waiting}, is still waiting for its test.")
    if later := point.challenges.filter(tested_on__gt=requested_on).first():
        raise Refusal(f"The meter has been tested since that request, on {later.tested_on}.")
    tolerance = terms_on(point.utility, requested_on).meters.tolerance_percent
    challenge = point.challenges.create(
        meter=point.meter, requested_on=requested_on, grounds=grounds.strip()
    )
    note(point, f"The deliverer challenged meter {point.meter}.", actor=actor, reason=grounds)
    letter = letters.challenge_taken(challenge, tolerance)
    write_to(point.deliverer, *letter, actor=actor, today=today)
    return challenge


@transaction.atomic
def record_meter_test(
    challenge: Challenge, finding: Finding, *, actor: str, today: date
) -> Challenge:
    point = lock_point(challenge.point)
    challenge = point.challenges.get(pk=challenge.pk)
    _check(challenge, finding, today)
    terms = terms_on(point.utility, challenge.requested_on).meters
    is_accurate = is_within_tolerance(finding.error_percent, terms.tolerance_percent)
    if not is_accurate:
        earlier_tests = point.challenges.values_list("tested_on", flat=True)
        known_good = filter(None, [point.start_date, finding.error_since, *earlier_tests])
        challenge.estimated_from = first_day_estimated(
            challenge.requested_on, terms.adjustment_days, known_good
        )
    challenge.tested_on, challenge.error_percent = finding.tested_on, finding.error_percent
    challenge.witness = finding.witness
    note(point, f"Meter {challenge.meter} was {challenge.finding}.", actor=actor)
    challenge.cost = record_cost(
        point,
        Expense.METER_TEST,
        f"Test of meter {challenge.meter} on {finding.tested_on}",
        finding.cost,
        company_pays=not is_accurate,
        actor=actor,
        today=today,
    )
    challenge.save()
    letter = letters.meter_finding(challenge, estimates_of(challenge))
    write_to(challenge.cost.point.deliverer, *letter, actor=actor, today=today)
    return challenge


def _check(challenge: Challenge, finding: Finding, today: date) -> None:
    if challenge.tested_on:
        raise Refusal(f"The meter was tested on {challenge.tested_on}.")
    refuse_future(today, finding.tested_on)
    reasons = []
    if finding.tested_on < challenge.requested_on:
        reasons.append(f"The test cannot be before its request of {challenge.requested_on}.")
    if finding.error_since and finding.error_since > finding.tested_on:
        reasons.append("The error cannot have begun after the test.")
    if finding.error_percent <= -100:
        reasons.append("A meter that records nothing gives no volume to estimate from.")
    if finding.error_percent and not finding.adjusted:
        reasons.append("Whatever its error, the meter must be adjusted to record correctly.")
    refuse_if_any(reasons)
