from decimal import Decimal

from accounts.models import Account, ScheduleSpan
from accounts.rules.demand import profile
from billing.queries.facts import load_facts
from billing.rules.demand import billed_demand, demand_terms
from common.refusals import Refusal


def demand_to_hand_on(account: Account, span: ScheduleSpan) -> dict[str, Decimal]:
    """The inputs that start a transfer customer off: the last occupant's demand and profile."""
    schedule = account.utility.book.nearest_schedule(span.schedule, span.start_date)
    if (rule := schedule.demand) is None:
        return {}
    names = (rule.input, rule.base_use_input, rule.heat_factor_input)
    figures = {name: Decimal(span.inputs[name]) for name in names if name in span.inputs}
    (facts,) = load_facts([account.pk], whole_history=True)
    if not facts.history:
        return figures
    terms = demand_terms(schedule, rule)
    own = next(each for each in reversed(facts.spans) if each.schedule == span.schedule)
    last = facts.history[-1].period
    prices = facts.prices.values(supplier="", billed_on=last.end, period=last, window=last)
    try:
        demand = billed_demand(facts, own, terms, rule, facts.history, prices)
    except Refusal:
        return figures
    measured = (demand.quantity, *profile(facts.history, facts.climate, terms))
    return figures | {
        n: value for n, value in zip(names, measured, strict=True) if value is not None
    }
