"""What each app brings to `load`, `export` and `audit`."""

from collections.abc import Callable, Iterable, Iterator

from django.utils.text import get_text_list

from accounts.loaders.reads import ReadLoader
from accounts.loaders.usage import UsageLoader
from accounts.loaders.weather import WeatherLoader
from billing.loaders.accounts import AccountLoader
from billing.loaders.deposits import DepositLoader
from billing.loaders.gl_codes import GLCodeLoader
from billing.loaders.payments import PaymentLoader
from billing.loaders.pledges import PledgeLoader
from billing.queries import arrangement_audit, bill_audit, receipt_register
from billing.queries import audit as billing_audit
from billing.queries import cards as card_queries
from billing.queries import exports as billing_exports
from billing.queries import months as month_queries
from billing.queries.debits import register as debit_register
from common.exports import Export
from common.loading import Loader
from orders.loaders.extensions import ExtensionLoader
from orders.loaders.service_lines import ServiceLineLoader
from orders.queries import exports as order_exports
from orders.queries import extension_register, service_line_register
from supply.loaders.assignment.offers import OfferLoader
from supply.loaders.assignment.suppliers import SupplierLoader
from supply.loaders.contracts import ContractLoader, ContractVolumeLoader, StorageWithdrawalLoader
from supply.loaders.curtailment import CurtailedUseLoader, RequirementLoader
from supply.loaders.deliverers.deliveries import DeliveryLoader
from supply.loaders.deliverers.points import ReceiptPointLoader
from supply.loaders.elections import ApprovedSupplierLoader
from supply.loaders.expansion import FirstServiceLoader
from supply.loaders.quality import GasResultLoader
from supply.loaders.transportation import TransportAgreementLoader, TransportVolumeLoader
from supply.queries.assignment import register as assignment_register
from supply.queries.curtailment import register as curtailment_register
from supply.queries.quality import results as gas_results
from supply.queries.transportation import register as imbalance_register
from tariffs.loaders import PriceLoader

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
    GLCodeLoader,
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
    **bill_audit.CHECKS,
    **arrangement_audit.CHECKS,
    **month_queries.CHECKS,
    **debit_register.CHECKS,
    **card_queries.CHECKS,
    **receipt_register.CHECKS,
    **extension_register.CHECKS,
    **service_line_register.CHECKS,
    **curtailment_register.CHECKS,
    **imbalance_register.CHECKS,
    **assignment_register.CHECKS,
}

GIVEN = sorted({name for loader in LOADERS.values() for name in loader.may_be_given})
"""The options that stand in for a column."""


def purpose_of(given: str, kinds: Iterable[str]) -> str:
    """Of one of those options, for these kinds of file. Empty if none of them takes it."""
    if not (takers := [kind for kind in kinds if given in LOADERS[kind].may_be_given]):
        return ""
    users = get_text_list(takers, "or")
    if given == "suspense":
        return f"the utility that holds {users} whose account is unknown"
    return f"for {users} with no such column"
