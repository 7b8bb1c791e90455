"""Each utility's own codes for the ledger, after the federal Uniform System of Accounts."""

from billing.operations.gl_codes import NewCode, add_codes
from billing.rules.chart import GL
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.timeline import Story

_CODES = {
    GL.CONTRIBUTIONS: ("107.9", "Contributions in aid of construction"),
    GL.CASH: ("131", "Cash"),
    GL.RECEIVABLE: ("142", "Customer accounts receivable"),
    GL.BUDGET_DEFERRED: ("142.1", "Budget billing"),
    GL.INSTALMENTS_DEFERRED: ("142.2", "Instalments to be billed"),
    GL.BAD_DEBT: ("144.1", "Accounts written off"),
    GL.BAD_DEBT_RECOVERED: ("144.2", "Write-offs recovered"),
    GL.INCOME_PLAN_CREDITS: ("182.3", "Income plan credits to recover"),
    GL.TRANSFERS: ("184.1", "Transfers clearing"),
    GL.OPENING_BALANCES: ("184.2", "Conversion clearing"),
    GL.SUPPLIER_PAYABLE: ("232", "Payable to suppliers"),
    GL.DEPOSITS_HELD: ("235", "Customer deposits"),
    GL.TAX_PAYABLE: ("241", "Tax collections payable"),
    GL.SUSPENSE: ("242", "Unidentified receipts"),
    GL.EXTENSION_DEPOSITS: ("252.1", "Advances for mains"),
    GL.WORK_DEPOSITS: ("252.2", "Advances for service work"),
    GL.DEPOSIT_INTEREST: ("431", "Interest on deposits"),
    GL.DELIVERY_REVENUE: ("480.1", "Delivery"),
    GL.GAS_REVENUE: ("480.2", "Gas cost recovered"),
    GL.RIDER_REVENUE: ("480.3", "Riders"),
    GL.ADJUSTMENTS: ("480.9", "Billing adjustments"),
    GL.LATE_CHARGE_REVENUE: ("487", "Forfeited discounts"),
    GL.FEE_REVENUE: ("488", "Miscellaneous service revenues"),
    GL.IMBALANCE_REVENUE: ("495.1", "Imbalances"),
    GL.EXTENSION_REVENUE: ("495.2", "Main extension charges"),
    GL.GAS_PURCHASED: ("805", "Other gas purchases"),
    GL.PIPELINE_COSTS: ("858", "Transmission by others"),
}


def account_codes(company: Company) -> Story:
    yield company.after_billing(3)
    for utility in company.utilities.by_id.values():
        codes = [NewCode(utility, gl, *own) for gl, own in _CODES.items()]
        insist(add_codes(codes, actor=ACTOR))


STORIES = (account_codes,)
