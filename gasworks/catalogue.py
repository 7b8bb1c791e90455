"""What each app brings to the commands and screens that span them."""

from collections.abc import Callable, Iterator
from datetime import date

from accounts.loaders.reads import ReadLoader
from accounts.loaders.usage import UsageLoader
from accounts.loaders.weather import WeatherLoader
from billing.loaders.accounts import AccountLoader
from billing.loaders.deposits import DepositLoader
from billing.loaders.payments import PaymentLoader
from billing.loaders.pledges import PledgeLoader
from billing.operations import arrangement_reviews
from billing.operations import daily as billing_daily
from billing.operations.debits.daily import DEBIT_STEPS
from billing.operations.deposits import review_deposits
from billing.operations.guarantors import review_guarantees
from billing.operations.late_charges import charge_late
from billing.operations.service import true_up_final_bills
from billing.queries import arrangement_audit, receipt_register
from billing.queries import audit as billing_audit
from billing.queries import cards as card_queries
from billing.queries import exports as billing_exports
from billing.queries.debits import register as debit_register
from billing.tasks import sweep_cards_daily
from common.exports import Export
from common.loading import Loader
from orders.daily import COLLECTION_STEPS
from orders.loaders.extensions import ExtensionLoader
from orders.loaders.service_lines import ServiceLineLoader
from orders.operations import stops
from orders.operations.extensions.daily import EXTENSION_STEPS
from orders.operations.service_lines import billing as work_billing
from orders.queries import exports as order_exports
from orders.queries import extension_register, service_line_register
from supply.loaders.approvals import ApprovedSupplierLoader
from supply.loaders.contracts import ContractLoader, ContractVolumeLoader, StorageWithdrawalLoader
from supply.loaders.curtailment import CurtailedUseLoader, RequirementLoader
from supply.loaders.deliveries import DeliveryLoader
from supply.loaders.first_services import FirstServiceLoader
from supply.loaders.offers import OfferLoader
from supply.loaders.points import ReceiptPointLoader
from supply.loaders.results import GasResultLoader
from supply.loaders.suppliers import SupplierLoader
from supply.loaders.transportation import TransportAgreementLoader, TransportVolumeLoader
from supply.operations import testing as gas_testing
from supply.operations.assignment_steps import ASSIGNMENT_STEPS
from supply.operations.contracts.settling import correct_waiting_bills
from supply.operations.curtailment.terminations import restore_the_entitled
from supply.operations.departures import end_terms
from supply.operations.drops import close_overtaken_drops
from supply.operations.heating import watch_floor
from supply.operations.lapses import settle_lapses
from supply.operations.rate_reviews import review_rates
from supply.operations.transportation.daily import TRANSPORTATION_STEPS
from supply.queries import assignment_register
from supply.queries import results as gas_results
from supply.queries.curtailment import register as curtailment_register
from supply.queries.transportation import register as imbalance_register
from tariffs.loaders import PriceLoader
from tariffs.models import Utility

_LOADERS: tuple[type[Loader], ...] = (
    AccountLoader,
    ReadLoader,
    PriceLoader,
    PaymentLoader,
    PledgeLoader,
    GasResultLoader,
    UsageLoader,
    WeatherLoader,
    DepositLoader,
    ExtensionLoader,
    ReceiptPointLoader,
    DeliveryLoader,
    ServiceLineLoader,
    ContractLoader,
    ContractVolumeLoader,
    StorageWithdrawalLoader,
    RequirementLoader,
    CurtailedUseLoader,
    ApprovedSupplierLoader,
    FirstServiceLoader,
    TransportAgreementLoader,
    TransportVolumeLoader,
    SupplierLoader,
    OfferLoader,
)
LOADERS = {loader.kind: loader for loader in _LOADERS}

EXPORTS: dict[str, Export] = {
    **billing_exports.EXPORTS,
    **debit_register.EXPORTS,
    **receipt_register.EXPORTS,
    **order_exports.EXPORTS,
    **gas_results.EXPORTS,
    **extension_register.EXPORTS,
    **service_line_register.EXPORTS,
    **curtailment_register.EXPORTS,
    **imbalance_register.EXPORTS,
    **assignment_register.EXPORTS,
}

AUDITS: dict[str, Callable[[], Iterator[str]]] = {
    **billing_audit.CHECKS,
    **arrangement_audit.CHECKS,
    **debit_register.CHECKS,
    **card_queries.CHECKS,
    **receipt_register.CHECKS,
    **extension_register.CHECKS,
    **service_line_register.CHECKS,
    **curtailment_register.CHECKS,
    **imbalance_register.CHECKS,
    **assignment_register.CHECKS,
}

DAILY_STEPS: dict[str, Callable[[Utility, date, str], int]] = {
    "Card payments settled": sweep_cards_daily,
    "Accounts closed after a move-out": stops.end_liabilities,
    "Successions flagged as lapsed": stops.flag_lapsed_successions,
    "Final bills corrected": true_up_final_bills,
    "Contract bills corrected": correct_waiting_bills,
    "Budget amounts reviewed": billing_daily.review_budgets,
    "Instalments posted to closed accounts": billing_daily.post_instalments,
    "Service line payments invoiced": work_billing.invoice_monthly_payments,
    "Valve balances moved to gas accounts": work_billing.move_valves_to_bills,
    "Requests for lines dropped": work_billing.drop_withdrawn_requests,
    "Accounts flagged as unbilled": billing_daily.flag_unbilled,
    "Meters flagged as long unread": billing_daily.flag_unread,
    "Inactive meters flagged for use": billing_daily.flag_inactive_use,
    "Gas tests flagged as overdue": gas_testing.flag_overdue_tests,
    "Analysers flagged as silent": gas_testing.flag_silent_analysers,
    "Plans ended": arrangement_reviews.end_finished_plans,
    "Income plans reviewed": arrangement_reviews.review_income_plans,
    "Pledges lapsed": arrangement_reviews.lapse_pledges,
    **DEBIT_STEPS,
    "Late charges posted": charge_late,
    "Deposits returned": review_deposits,
    "Guarantors released": review_guarantees,
    "Alerts of gas under the heating floor": watch_floor,
    "Terminations for overruns ended": restore_the_entitled,
    "Rate terms seen to": end_terms,
    "Rates reviewed": review_rates,
    "Drop forms closed": close_overtaken_drops,
    "Use without supply settled": settle_lapses,
    **TRANSPORTATION_STEPS,
    **ASSIGNMENT_STEPS,
    **EXTENSION_STEPS,
    **COLLECTION_STEPS,
}
"""In the order in which they run. Each returns how many things it did."""
