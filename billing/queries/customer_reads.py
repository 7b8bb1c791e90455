"""Whether a read that a customer sends is believable, and what will become of it."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from accounts.models import Account, Meter, Read
from accounts.queries import reads_of
from accounts.rules.read_checks import FindingKind
from accounts.rules.reads import ReadType, advance
from billing.queries.facts import load_facts
from billing.rules.closing import next_close
from billing.rules.customer_reads import Doubt, Oddity, surprise
from billing.rules.expectations import Expectations
from common.numbers import ZERO
from common.periods import Period

# Longer than any cycle waits for a better read.
_PATIENCE = timedelta(days=40)


def last_sighting(account: Account, meter: Meter, *, before: date) -> Read | None:
    """An estimate counts only if it is all that the account has."""
    earlier = reads_of(account).filter(meter=meter, date__lt=before, void=False)
    return earlier.exclude(type=ReadType.ESTIMATED).first() or earlier.last()


def doubt_about(account: Account, values: Mapping[Meter, Decimal], day: date) -> Doubt | None:
    """On the gas used since each meter was last seen. What the bill run would doubt needs staff."""
    (facts,) = load_facts([account.pk])
    expectations = Expectations(facts)
    registers = {each.register.key: each.register for each in facts.meters}
    ccf, since = ZERO, day
    for meter, value in values.items():
        if (last := last_sighting(account, meter, before=day)) is None:
            continue
        register, turned = registers[meter.pk], advance(last.value, value, meter.dials)
        # What is too much for a register that passed zero is too much for any other.
        if not expectations.allows_rollover(register, turned, Period(last.date, day)):
            return Doubt(Oddity.BACKWARDS if value < last.value else Oddity.HIGH, needs_staff=True)
        ccf, since = ccf + register.ccf(turned), min(since, last.date)
    if since == day:
        return None
    period = Period(since, day)
    oddity = surprise(ccf, period.days, expectations.history)
    if finding := expectations.check(ccf, period):
        oddity = Oddity.HIGH if finding.kind is FindingKind.HIGH else Oddity.LOW
    if oddity is None or (oddity is Oddity.LOW and facts.gas_off_since):
        return None
    return Doubt(oddity, needs_staff=finding is not None)


def closes_a_period(account: Account, day: date) -> bool:
    """Whether a bill will end on that day's reads, if no others come."""
    (facts,) = load_facts([account.pk])
    end: date | None = facts.billed_until
    while end and end < day:
        end = next_close(facts, end, day + _PATIENCE)
    return end == day
