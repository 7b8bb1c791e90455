"""From an application to deliver gas locally, to the day on which the gas is accepted."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_future, refuse_if_any
from supply.documents import deliverers as letters
from supply.models import ReceiptPoint
from supply.operations.deliverers.accounts import deliverer_named, write_to
from supply.operations.deliverers.records import lock_point, note, refuse_if_barred
from supply.queries.deliverers.points import origin_named, readiness
from supply.rules.contacts import Contact
from supply.rules.deliverers.points import Status, reasons_against_accepting
from tariffs.models import Utility


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a point has come with the conditions for accepting its gas."""

    bears_costs: bool = False
    studied_on: date | None = None
    equipped_on: date | None = None
    agreement_signed_on: date | None = None
    end_user: Account | None = None
    meter: str = ""
    shutoff_required: bool = False
    has_shutoff: bool = False
    location: str = ""


@dataclass(frozen=True, kw_only=True)
class NewPoint:
    utility: Utility
    code: str
    deliverer: str
    origin: str
    contact: Contact
    progress: Progress = Progress()
    start_date: date | None = None
    """For one that was delivering before it came on record here."""


_LABELS = {
    "bears_costs": "Agrees to bear the costs",
    "studied_on": "Studies finished",
    "equipped_on": "Equipment approved",
    "agreement_signed_on": "Agreement signed",
    "end_user": "End user",
    "meter": "Meter",
    "shutoff_required": "Shut-off required",
    "has_shutoff": "Shut-off fitted",
    "location": "Location",
}


@transaction.atomic
def take_application(new: NewPoint, *, actor: str, today: date) -> ReceiptPoint:
    point = _add(new, today, applied_on=today)
    note(point, "Took the application.", actor=actor)
    return point


def bring_in_points(points: list[NewPoint], *, actor: str, now: datetime) -> list[Outcome]:
    """For a file, which may be loaded again."""

    @transaction.atomic
    def bring_in(new: NewPoint) -> Stored:
        today = new.utility.calendar.day_of(now)
        if known := ReceiptPoint.objects.filter(code__iexact=new.code).first():
            _check_same(known, new, today)
            return Stored.ALREADY_THERE
        point = _add(new, today)
        if start := new.start_date:
            refuse_future(today, start)
            point.bears_costs, point.studied_on, point.equipped_on = True, start, start
            point.status, point.start_date = Status.ACCEPTED.value, start
            point.save()
        note(point, "Loaded from a file.", actor=actor)
        return Stored.ADDED

    return attempt_each(bring_in, points)


@transaction.atomic
def record_progress(
    point: ReceiptPoint, progress: Progress, *, actor: str, today: date
) -> ReceiptPoint:
    point = lock_point(point)
    _check_progress(progress, point.utility, today)
    before = reasons_against_accepting(readiness(point, today), today)
    changes = {name: new for name, new in vars(progress).items() if getattr(point, name) != new}
    for name, value in changes.items():
        setattr(point, name, value)
    if point.start_date:
        # A shut-off may be demanded of a point that delivers, and takes time to fit.
        now = replace(readiness(point, today), lacks_required_shutoff=False)
        refuse_if_any([r for r in reasons_against_accepting(now, today) if r not in before])
    if changes:
        point.save()
        summary = " ".join(f"{_LABELS[name]}: {_words(new)}." for name, new in changes.items())
        note(point, summary, actor=actor)
    return point


@transaction.atomic
def accept_gas(point: ReceiptPoint, start: date, *, actor: str, today: date) -> ReceiptPoint:
    point = lock_point(point)
    if point.start_date:
        raise Refusal(f"Gas was first accepted at {point} on {point.start_date}.")
    refuse_future(today, start)
    refuse_if_any(reasons_against_accepting(readiness(point, start), start))
    point.status, point.start_date = Status.ACCEPTED.value, start
    point.save()
    note(point, f"Accepted gas from {start}.", actor=actor)
    write_to(point.deliverer, *letters.acceptance(point, start), actor=actor, today=today)
    return point


def _add(new: NewPoint, today: date, applied_on: date | None = None) -> ReceiptPoint:
    origin = origin_named(new.utility, new.origin, today)
    _check_progress(new.progress, new.utility, today)
    deliverer = deliverer_named(new.utility, new.deliverer, new.contact)
    refuse_if_barred(deliverer)
    point, is_new = ReceiptPoint.objects.get_or_create(
        code__iexact=new.code,
        defaults={
            "code": new.code,
            "deliverer": deliverer,
            "origin": origin,
            "applied_on": applied_on,
            **vars(new.progress),
        },
    )
    if not is_new:
        raise Refusal(f"There is a receipt point {point} already.")
    return point


def _check_progress(progress: Progress, utility: Utility, today: date) -> None:
    refuse_future(today, progress.studied_on, progress.equipped_on, progress.agreement_signed_on)
    if progress.end_user and progress.end_user.utility_id != utility.pk:
        raise Refusal(f"Account {progress.end_user.number} is not a customer of {utility}.")


def _check_same(known: ReceiptPoint, new: NewPoint, today: date) -> None:
    is_same = (
        known.utility == new.utility
        and known.deliverer.name.casefold() == " ".join(new.deliverer.split()).casefold()
        and known.origin == origin_named(new.utility, new.origin, today)
    )
    if not is_same:
        raise Refusal(
            f"Point {known} is on record already, for {known.origin} gas from {known.deliverer} "
            f"to {known.utility}."
        )
    if new.start_date and new.start_date != known.start_date:
        state = f"started on {known.start_date}" if known.start_date else "not yet accepted"
        raise Refusal(f"Point {known} is on record already, {state}. Change it on its page.")


def _words(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value or "none")
