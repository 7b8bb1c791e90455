"""The chart of accounts, and the kinds of posting that move them."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from tariffs.book import Category
from tariffs.rating import Line


class GL(StrEnum):
    RECEIVABLE = "receivable"
    BUDGET_DEFERRED = "budget-deferred"
    INSTALMENTS_DEFERRED = "instalments-deferred"
    CASH = "cash"
    SUSPENSE = "suspense"
    TRANSFERS = "transfers"
    OPENING_BALANCES = "opening-balances"
    DEPOSITS_HELD = "deposits-held"
    DEPOSIT_INTEREST = "deposit-interest"
    EXTENSION_DEPOSITS = "extension-deposits"
    WORK_DEPOSITS = "work-deposits"
    CONTRIBUTIONS = "contributions-in-aid"
    TAX_PAYABLE = "tax-payable"
    SUPPLIER_PAYABLE = "supplier-payable"
    DELIVERY_REVENUE = "delivery-revenue"
    GAS_REVENUE = "gas-revenue"
    RIDER_REVENUE = "rider-revenue"
    FEE_REVENUE = "fee-revenue"
    EXTENSION_REVENUE = "extension-revenue"
    IMBALANCE_REVENUE = "imbalance-revenue"
    GAS_PURCHASED = "gas-purchased"
    PIPELINE_COSTS = "pipeline-costs"
    LATE_CHARGE_REVENUE = "late-charge-revenue"
    ADJUSTMENTS = "adjustments"
    INCOME_PLAN_CREDITS = "income-plan-credits"
    BAD_DEBT = "bad-debt"
    BAD_DEBT_RECOVERED = "bad-debt-recovered"


DEFERRED = (GL.BUDGET_DEFERRED, GL.INSTALMENTS_DEFERRED)
REVENUE = (
    *(GL.DELIVERY_REVENUE, GL.GAS_REVENUE, GL.RIDER_REVENUE, GL.FEE_REVENUE),
    *(GL.EXTENSION_REVENUE, GL.IMBALANCE_REVENUE, GL.LATE_CHARGE_REVENUE, GL.ADJUSTMENTS),
)


class Kind(StrEnum):
    OPENING = "opening-balance"
    BILL = "bill"
    FEE = "fee"
    LATE_CHARGE = "late-charge"
    DEPOSIT = "deposit"
    CONSTRUCTION = "construction"
    TRANSPORTATION = "transportation"
    PAYMENT = "payment"
    ADJUSTMENT = "adjustment"
    BUDGET = "budget"
    WAIVER = "waiver"
    ON_TIME_CREDIT = "on-time-credit"
    DEFERRAL = "deferral"
    INSTALMENT = "instalment"
    REFUND = "refund"
    WRITE_OFF = "write-off"
    RECOVERY = "recovery"
    TRANSFER = "transfer"
    REMITTANCE = "remittance"


LOSSES = (Kind.WRITE_OFF, Kind.RECOVERY)


class Entry(NamedTuple):
    """One side of a ledger row. The other side is the customer's receivable."""

    gl: GL
    amount: Decimal
    """What the customer owes more, or if negative, less."""
    party: str = ""


_BY_CATEGORY = {
    Category.DELIVERY: GL.DELIVERY_REVENUE,
    Category.GAS: GL.GAS_REVENUE,
    Category.RIDER: GL.RIDER_REVENUE,
    Category.FEE: GL.FEE_REVENUE,
    Category.TAX: GL.TAX_PAYABLE,
    Category.SUPPLIER: GL.SUPPLIER_PAYABLE,
}


def entries_for(lines: Iterable[Line], supplier: str = "") -> list[Entry]:
    totals: dict[GL, Decimal] = defaultdict(Decimal)
    for line in lines:
        totals[_BY_CATEGORY[line.category]] += line.amount
    return [
        Entry(gl, amount, supplier if gl is GL.SUPPLIER_PAYABLE else "")
        for gl, amount in totals.items()
    ]


def entries_by_line(lines: Iterable[Line]) -> list[Entry]:
    """For a charge that keeps no lines, so that its ledger rows say which tax is which."""
    accounts = [(_BY_CATEGORY[line.category], line) for line in lines]
    return [Entry(gl, e.amount, e.code if gl is GL.TAX_PAYABLE else "") for gl, e in accounts]
