from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account, Installation, Meter, MeterError, Read
from accounts.operations.reads import NewRead, record_read, record_reads
from accounts.operations.records import lock_account, record
from accounts.queries import in_force_on, live_reads, reasons_against_another_meter
from accounts.rules.reads import MOST_DIALS, ReadType, check_register
from common.numbers import ONE, plain
from common.refusals import Refusal, refuse_future, refuse_if_any
from common.units import Unit
from tariffs.book import Schedule
from tariffs.models import Utility

_LONGEST_NUMBER = 64
_LARGEST_FACTORS = {"multiplier": 100_000, "correction_factor": 1_000}
_FASTEST_PERCENT = 1_000


@dataclass(frozen=True, kw_only=True)
class NewMeter:
    number: str
    dials: int
    unit: Unit
    start_read: Decimal
    multiplier: Decimal = ONE
    correction_factor: Decimal = ONE
    read_type: ReadType = ReadType.CHECK

    @classmethod
    def like(cls, meter: Meter, start_read: Decimal, read_type: ReadType) -> "NewMeter":
        return cls(
            number=meter.number,
            dials=meter.dials,
            unit=Unit(meter.unit),
            multiplier=meter.multiplier,
            correction_factor=meter.correction_factor,
            start_read=start_read,
            read_type=read_type,
        )


class Fittings:
    """Meters on their way to accounts: each checked by itself, then all saved together."""

    def __init__(self, wanted: Iterable[tuple[NewMeter, date]]) -> None:
        dates = {meter.number: day for meter, day in wanted}
        self._stored = {
            meter.number: meter
            for meter in Meter.objects.filter(number__in=dates).order_by("pk").select_for_update()
        }
        self._served: dict[str, list[Installation]] = defaultdict(list)
        installations = Installation.objects.filter(meter__in=self._stored.values())
        for each in installations.select_related("meter", "account__premises").order_by(
            "start_date"
        ):
            self._served[each.meter.number].append(each)
        reads = Read.objects.filter(
            meter__in=self._stored.values(), date__in=set(dates.values()), void=False
        )
        self._reads = {(read.meter_id, read.date): read.value for read in reads}
        self._pending: list[tuple[Installation, NewMeter]] = []

    def last_account(self, new: NewMeter) -> Account | None:
        served = self._served[new.number]
        return served[-1].account if served else None

    def check(self, new: NewMeter, *, utility: Utility, schedule: Schedule, day: date) -> None:
        refuse_if_any(_faults(new, schedule))
        check_register(new.start_read, new.dials)
        for other in self._served[new.number]:
            if other.end_date is None or other.end_date > day:
                raise Refusal(f"Meter {new.number} serves account {other.account.number}.")
        if (meter := self._stored.get(new.number)) is None:
            return
        if meter.utility_id != utility.pk:
            raise Refusal(f"Meter {meter} belongs to another utility.")
        if NewMeter.like(meter, new.start_read, new.read_type) != new:
            raise Refusal(
                f"Meter {meter} is on record with {meter.dials} dials, in {meter.unit}, multiplier "
                f"{plain(meter.multiplier)} and correction factor {plain(meter.correction_factor)}."
            )
        if (value := self._reads.get((meter.pk, day), new.start_read)) != new.start_read:
            raise Refusal(f"Meter {meter} already reads {plain(value)} on {day}.")

    def fit(self, account: Account, new: NewMeter, day: date) -> None:
        meter = self._stored.get(new.number) or Meter(
            number=new.number,
            utility=account.utility,
            dials=new.dials,
            unit=new.unit.value,
            multiplier=new.multiplier,
            correction_factor=new.correction_factor,
        )
        installation = Installation(account=account, meter=meter, start_date=day)
        self._served[new.number].append(installation)
        self._pending.append((installation, new))

    def save(self, *, actor: str) -> None:
        installations = [installation for installation, _ in self._pending]
        Meter.objects.bulk_create(each.meter for each in installations if each.meter.pk is None)
        Installation.objects.bulk_create(installations)
        reads = [
            NewRead(each.meter, each.start_date, new.start_read, new.read_type)
            for each, new in self._pending
        ]
        outcomes = record_reads(reads, actor=actor)
        refuse_if_any([str(each) for each in outcomes if isinstance(each, Refusal)])


@transaction.atomic
def set_meter(account: Account, new: NewMeter, *, day: date, actor: str, reason: str = "") -> None:
    account = lock_account(account)
    spans = account.spans.filter(in_force_on(day)).order_by("service")
    schedules = [account.utility.book.nearest_schedule(span.schedule, day) for span in spans]
    if not schedules or account.end_date:
        raise Refusal(f"Account {account.number} is not in service on {day}.")
    refuse_if_any(reasons_against_another_meter(account, day))
    fittings = Fittings([(new, day)])
    fittings.check(new, utility=account.utility, schedule=schedules[0], day=day)
    fittings.fit(account, new, day)
    fittings.save(actor=actor)
    summary = f"Set meter {new.number} on {day}, reading {plain(new.start_read)}."
    record(account, summary, actor=actor, reason=reason)


def set_by_hand(account: Account, new: NewMeter, *, day: date, actor: str, today: date) -> None:
    """One that was set with no order."""
    refuse_future(today, day)
    set_meter(account, new, day=day, actor=actor)


@transaction.atomic
def remove_meter(
    account: Account, read: NewRead, *, actor: str, reason: str = "", stays_in_place: bool = False
) -> None:
    """Takes a meter off an account as of its last read there."""
    account = lock_account(account)
    meter, day = read.meter, read.date
    installation = account.installations.filter(meter=meter, end_date__isnull=True).first()
    if installation is None:
        raise Refusal(f"Meter {meter} does not serve account {account.number}.")
    if day < installation.start_date:
        raise Refusal(f"Meter {meter} was set on {installation.start_date}, after {day}.")
    record_read(read, actor=actor)
    if (stored := live_reads(meter).filter(date=day).first()) is None or stored.value != read.value:
        raise Refusal(f"Meter {meter} had that read on {day}, and a person voided it.")
    installation.end_date, installation.removed = day, not stays_in_place
    installation.save(update_fields=["end_date", "removed"])
    summary = f"Meter {meter} left the account on {day}, reading {stored.shown} ({stored.type})."
    record(account, summary, actor=actor, reason=reason)


def withdraw_meter_error(meter: Meter, *, since: date, until: date) -> bool:
    """Whether there was a finding for just those days."""
    removed, _ = meter.errors.filter(start_date=since, end_date=until).delete()
    return bool(removed)


def change_meter_factors(meter: Meter, *, multiplier: Decimal, correction_factor: Decimal) -> None:
    refuse_if_any(_factor_faults(multiplier, correction_factor))
    if (meter.multiplier, meter.correction_factor) == (multiplier, correction_factor):
        raise Refusal(f"Meter {meter} has those figures already.")
    meter.multiplier, meter.correction_factor = multiplier, correction_factor
    meter.save(update_fields=["multiplier", "correction_factor"])


def note_meter_error(meter: Meter, *, percent: Decimal, since: date, until: date) -> MeterError:
    """A later finding for the same days replaces an earlier one."""
    if since >= until:
        raise Refusal(f"The error must begin before it ends, on {until}.")
    if percent > _FASTEST_PERCENT:
        raise Refusal(f"No meter runs more than {_FASTEST_PERCENT:,}% fast. Check the figure.")
    if percent <= -100:
        raise Refusal("A meter that does not register needs corrected reads, not a percentage.")
    withdraw_meter_error(meter, since=since, until=until)
    if other := meter.errors.filter(start_date__lt=until, end_date__gt=since).first():
        raise Refusal(
            f"Meter {meter} is on record as {other} from {other.start_date} to {other.end_date}."
        )
    return meter.errors.create(percent=percent, start_date=since, end_date=until)


def _faults(new: NewMeter, schedule: Schedule) -> list[str]:
    faults = _factor_faults(new.multiplier, new.correction_factor)
    if not new.number.strip() or len(new.number) > _LONGEST_NUMBER:
        faults.append(f"A meter needs a number, of at most {_LONGEST_NUMBER} characters.")
    if not 1 <= new.dials <= MOST_DIALS:
        faults.append(f"dials must be from 1 to {MOST_DIALS}, not {new.dials}.")
    if new.unit.is_volume != schedule.unit.is_volume and not schedule.heat_content:
        faults.append(
            f"{schedule.title} is priced in {schedule.unit.label}, and has no heat content to "
            f"convert a meter in {new.unit.label}."
        )
    return faults


def _factor_faults(multiplier: Decimal, correction_factor: Decimal) -> list[str]:
    factors = {"multiplier": multiplier, "correction_factor": correction_factor}
    limits = (
        (name, value, "more than zero" if value <= 0 else f"at most {_LARGEST_FACTORS[name]:,}")
        for name, value in factors.items()
        if not 0 < value <= _LARGEST_FACTORS[name]
    )
    return [f"{name} must be {limit}, not {plain(value)}." for name, value, limit in limits]
