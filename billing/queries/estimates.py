from datetime import date
from decimal import Decimal

from accounts.models import Account, Meter, Read
from accounts.rules.estimation import Usage, UsageModel
from billing.queries.facts import load_facts
from billing.rules.expectations import Expectations
from billing.rules.measuring import Measurer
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
    expectations.forget_from(facts.billed_until)
    period = Period(facts.billed_until, day)
    for reading in Measurer(facts, expectations, day).measure(period):
        if reading.register.key == meter.pk and reading.closing.date == day:
            return reading.closing.value
    raise Refusal(f"Meter {meter} was not serving account {account.number} before {day}.")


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
