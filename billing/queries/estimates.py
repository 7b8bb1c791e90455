from datetime import date
from decimal import Decimal

from accounts.models import Account, Meter, Read
from accounts.rules.estimation import Usage, UsageModel
from billing.queries.facts import load_facts
from billing.rules.expectations import Expectations
from billing.rules.measuring import Measurer
from billing.rules.readings import Mark, Reading
from common.periods import Period
from common.refusals import Refusal


def estimate_read(
    account: Account, meter: Meter, day: date, *, ignoring: Read | None = None
) -> Decimal:
    """What the register probably showed on a day, as the bill run would work it out."""
    (facts,) = load_facts([account.pk], whole_history=True)
    facts.bills = [bill for bill in facts.bills if bill.period.end < day]
    for fitted in facts.meters:
        if ignoring and fitted.register.key == meter.pk:
            fitted.reads.pop(ignoring.date, None)
    expectations = Expectations(facts)
    for bill in Measurer(facts, expectations, day).disproved_bills():
        facts.bills.remove(bill)
    expectations.forget_from(facts.billed_until)
    period = Period(facts.billed_until, day)
    for reading in Measurer(facts, expectations, date.max).measure(period):
        if reading.register.key == meter.pk and reading.closing.date == day:
            return reading.closing.value
    raise Refusal(f"Meter {meter} was not serving account {account.number} before {day}.")


def unbilled_reading(account: Account, read: Read) -> Reading | None:
    """What a meter would be billed for, if a read that awaits its bill were believed."""
    (facts,) = load_facts([account.pk])
    for meter in facts.meters:
        if meter.register.key == read.meter_id and meter.serves_until(read.date):
            billed = [
                each.closing
                for bill in facts.bills
                for each in bill.readings
                if each.register.key == read.meter_id
                and meter.start < each.closing.date < read.date
            ]
            if opening := billed[-1] if billed else meter.reads.get(meter.start):
                return Reading(meter.register, opening, Mark(read.date, read.value, read.type))
    return None


def usage_against_model(
    account: Account,
) -> tuple[UsageModel | None, list[tuple[Usage, Decimal | None]]]:
    """The account's model, and each recent period with what the model expects of it."""
    (facts,) = load_facts([account.pk])
    expectations = Expectations(facts)
    model = expectations.model()
    return model, [
        (usage, model.expected(usage.period, facts.climate) if model else None)
        for usage in expectations.history
    ]
