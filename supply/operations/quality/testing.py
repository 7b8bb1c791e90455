"""Booking lab tests, accepting remedies, and the daily watch on what is owed."""

from collections.abc import Collection, Iterator
from datetime import date

from django.db import transaction

from accounts.operations.alerts import raise_alert
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents.quality import notice_of_cancellation, notice_of_test
from supply.models import LabTest, ReceiptPoint, Remedy
from supply.operations.deliverers.accounts import write_to
from supply.operations.deliverers.records import lock_point, note, refuse_if_barred
from supply.queries.deliverers.points import points
from supply.queries.quality.specifications import specification_on
from supply.queries.quality.testing import parameter_names, silences, standing_of, tests_ahead
from supply.rules.deliverers.points import Status
from tariffs.book.versions import version_on
from tariffs.models import Utility


def earliest_test(point: ReceiptPoint, today: date) -> date:
    """If notice is given today."""
    notice = specification_on(point, today).terms.testing.notice_business_days
    return point.utility.calendar.add_business_days(today, notice)


@transaction.atomic
def book_test(
    point: ReceiptPoint, day: date, parameters: Collection[str], *, actor: str, today: date
) -> LabTest:
    point = lock_point(point)
    refuse_if_barred(point.deliverer)
    specification, earliest = specification_on(point, today), earliest_test(point, today)
    tested = [specification.find(each) for each in parameters]
    conditions = {
        "Choose what is to be tested.": bool(tested),
        f"With the notice that the deliverer is owed, the earliest day is {earliest}.": (
            day >= earliest
        ),
        f"{point.deliverer} has no address to send the notice to. Add one on its page.": bool(
            point.deliverer.address
        ),
    }
    refuse_if_any([reason for reason, is_met in conditions.items() if not is_met])
    test = point.lab_tests.create(date=day, parameters=[p.code for p in tested], notice_date=today)
    titles = [each.name for each in tested]
    note(point, f"Booked a lab test for {day}: {', '.join(titles)}.", actor=actor)
    write_to(point.deliverer, *notice_of_test(test, titles), actor=actor, today=today)
    return test


@transaction.atomic
def cancel_test(test: LabTest, *, reason: str, actor: str, today: date) -> None:
    """What it was to test is still owed."""
    require_reason(reason)
    point = lock_point(test.point)
    if not tests_ahead(point, today).filter(pk=test.pk).update(cancelled=True):
        raise Refusal(f"The test of {test.date} is past, or is cancelled already.")
    note(point, f"Cancelled the lab test of {test.date}.", actor=actor, reason=reason)
    write_to(point.deliverer, *notice_of_cancellation(test), actor=actor, today=today)


@transaction.atomic
def record_remedy(
    point: ReceiptPoint, parameter: str, *, evidence: str, actor: str, today: date
) -> Remedy:
    """Ends the retesting of one parameter."""
    require_reason(evidence)
    point = lock_point(point)
    remedied = specification_on(point, today).find(parameter)
    if remedied not in [each.parameter for each in standing_of(point, today).remediable]:
        raise Refusal(f"{remedied.name} has no failure to remedy at {point}.")
    note(point, f"Accepted a remedy for {remedied.name}.", actor=actor, reason=evidence)
    return point.remedies.create(parameter=remedied.code, date=today, evidence=evidence.strip())


def flag_overdue_tests(utility: Utility, today: date, actor: str) -> int:
    return sum(
        raise_alert(
            utility,
            "Gas test overdue",
            f"A lab test at {point} was due on {due}: {parameter_names(owed)}.",
            key=f"gas-test-overdue:{point.pk}:{due}",
            now=utility.calendar.at(today),
            about=point,
        )
        for point in _watched(utility, today)
        for due, owed in standing_of(point, today).by_due_date().items()
        if due < today
    )


def flag_silent_analysers(utility: Utility, today: date, actor: str) -> int:
    now, raised = utility.calendar.at(today), 0
    for point in _watched(utility, today):
        if silent := silences(point, standing_of(point, today), now):
            last = max(silent.values())
            raised += raise_alert(
                utility,
                "Analyser silent",
                f"No reading has come from {point} since {utility.calendar.show(last)} "
                f"for {', '.join(silent)}.",
                key=f"analyser-silent:{point.pk}:{last.timestamp():.0f}",
                now=now,
                about=point,
            )
    return raised


def _watched(utility: Utility, today: date) -> Iterator[ReceiptPoint]:
    if version_on(utility.book.gas_quality, today):
        yield from points().filter(deliverer__utility=utility).exclude(status=Status.BARRED)
