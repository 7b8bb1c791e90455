"""What each app brings to `daily`."""

from collections.abc import Callable, Mapping
from datetime import date

from django.db.models import Model

from billing.models import Authorization, Deposit, Guarantee
from billing.operations import arrangement_reviews
from billing.operations import daily as billing_daily
from billing.operations.debits.daily import DEBIT_STEPS
from billing.operations.deposit_returns import review_deposits
from billing.operations.guarantors import review_guarantees
from billing.operations.late_charges import charge_late
from billing.operations.service import true_up_final_bills
from billing.queries.months import first_open_day
from billing.tasks import sweep_cards_daily
from common.asides import mention
from orders.models import MainExtension, Succession, WorkAgreement
from orders.operations import stops
from orders.operations.daily import COLLECTION_STEPS
from orders.operations.extensions.daily import EXTENSION_STEPS
from orders.operations.service_lines import billing as work_billing
from supply.models import SupplierDrop, TransportAgreement
from supply.operations.assignment.daily import ASSIGNMENT_STEPS
from supply.operations.contracts.settling import correct_waiting_bills
from supply.operations.curtailment.terminations import restore_the_entitled
from supply.operations.deliverers.heating import watch_floor
from supply.operations.elections.drops import close_overtaken_drops
from supply.operations.elections.lapses import settle_lapses
from supply.operations.expansion.departures import end_terms
from supply.operations.expansion.reviews import review_rates
from supply.operations.quality import testing as gas_testing
from supply.operations.transportation.daily import TRANSPORTATION_STEPS
from tariffs.models import Utility

_Step = Callable[[Utility, date, str], int]


def _if_any(model: type[Model], steps: Mapping[str, _Step]) -> dict[str, _Step]:
    """A utility uses few of the programmes, and even a query that finds nothing takes building."""

    def guarded(step: _Step) -> _Step:
        return lambda *arguments: step(*arguments) if model._base_manager.exists() else 0

    return {name: guarded(step) for name, step in steps.items()}


def _if_month_is_open(step: _Step) -> _Step:
    """For a step that may issue a bill. Refused, it would take the account to be at fault."""

    def guarded(utility: Utility, today: date, actor: str) -> int:
        if today >= (first_open := first_open_day(utility)):
            return step(utility, today, actor)
        mention(
            f"{utility} has closed {today:%B %Y}. What may issue a bill waits for {first_open}."
        )
        return 0

    return guarded


DAILY_STEPS: dict[str, _Step] = {
    "Card payments settled": sweep_cards_daily,
    "Accounts closed after a move-out": _if_month_is_open(stops.end_liabilities),
    **_if_any(Succession, {"Successions flagged as lapsed": stops.flag_lapsed_successions}),
    "Final bills corrected": _if_month_is_open(true_up_final_bills),
    "Contract bills corrected": _if_month_is_open(correct_waiting_bills),
    "Budget amounts reviewed": billing_daily.review_budgets,
    "Instalments posted to closed accounts": billing_daily.post_instalments,
    **_if_any(
        WorkAgreement,
        {
            "Service line payments invoiced": work_billing.invoice_monthly_payments,
            "Valve balances moved to gas accounts": work_billing.move_valves_to_bills,
            "Requests for lines dropped": work_billing.drop_withdrawn_requests,
        },
    ),
    "Accounts flagged as unbilled": billing_daily.flag_unbilled,
    "Meters flagged as long unread": billing_daily.flag_unread,
    "Inactive meters flagged for use": billing_daily.flag_inactive_use,
    "Gas tests flagged as overdue": gas_testing.flag_overdue_tests,
    "Analysers flagged as silent": gas_testing.flag_silent_analysers,
    "Plans ended": arrangement_reviews.end_finished_plans,
    "Income plans reviewed": arrangement_reviews.review_income_plans,
    "Pledges lapsed": arrangement_reviews.lapse_pledges,
    **_if_any(Authorization, DEBIT_STEPS),
    "Late charges posted": charge_late,
    **_if_any(Deposit, {"Deposits returned": review_deposits}),
    **_if_any(Guarantee, {"Guarantors released": review_guarantees}),
    "Alerts of gas under the heating floor": watch_floor,
    "Terminations for overruns ended": restore_the_entitled,
    "Rate terms seen to": _if_month_is_open(end_terms),
    "Rates reviewed": review_rates,
    **_if_any(SupplierDrop, {"Drop forms closed": close_overtaken_drops}),
    "Use without supply settled": _if_month_is_open(settle_lapses),
    **_if_any(TransportAgreement, TRANSPORTATION_STEPS),
    **ASSIGNMENT_STEPS,
    **_if_any(MainExtension, EXTENSION_STEPS),
    **COLLECTION_STEPS,
}
"""In the order in which they run. Each returns how many things it did."""
