from billing.models.approvals import Approval, Limit
from billing.models.audits import FirstAudit
from billing.models.batches import BatchEntry, PaymentBatch
from billing.models.bills import Bill, BillLine
from billing.models.cards import CardAdjustment, CardAttempt, CardSweep
from billing.models.complaints import Complaint
from billing.models.debits import (
    Authorization,
    BankAccount,
    BankResponse,
    Debit,
    DebitEntry,
    DebitFile,
    HeldDebit,
    Originator,
)
from billing.models.deferred import BudgetPlan, Instalment
from billing.models.deposits import Deposit, Guarantee, PastDisconnection
from billing.models.gl_codes import GLCode
from billing.models.income_plans import IncomeCheck, IncomePlan, IncomePlanMonth, PovertyGuideline
from billing.models.late_charges import LateCharge, LateCheck
from billing.models.ledger import Allocation, LedgerRow, Payment, Posting, ReturnedPayment
from billing.models.mailings import Mailing
from billing.models.months import ClosingBalance, Month, MonthEvent
from billing.models.notices import Notice, NoticeCopy
from billing.models.outages import Outage
from billing.models.plans import AmountAsked, PaymentPlan, PlanStep, SpecialReconnection
from billing.models.pledges import Dispute, Pledge
from billing.models.premises_charges import PremisesCharge
from billing.models.receipts import Receipt, ReceiptPart, SuspenseRow
from billing.models.replays import Replay, ReplayChunk, ReplayedBill
from billing.models.runs import BillRun, Chunk, QueueItem

__all__ = [
    "Allocation",
    "AmountAsked",
    "Approval",
    "Authorization",
    "BankAccount",
    "BankResponse",
    "BatchEntry",
    "Bill",
    "BillLine",
    "BillRun",
    "BudgetPlan",
    "CardAdjustment",
    "CardAttempt",
    "CardSweep",
    "Chunk",
    "ClosingBalance",
    "Complaint",
    "Debit",
    "DebitEntry",
    "DebitFile",
    "Deposit",
    "Dispute",
    "FirstAudit",
    "GLCode",
    "Guarantee",
    "HeldDebit",
    "IncomeCheck",
    "IncomePlan",
    "IncomePlanMonth",
    "Instalment",
    "LateCharge",
    "LateCheck",
    "LedgerRow",
    "Limit",
    "Mailing",
    "Month",
    "MonthEvent",
    "Notice",
    "NoticeCopy",
    "Originator",
    "Outage",
    "PastDisconnection",
    "Payment",
    "PaymentBatch",
    "PaymentPlan",
    "PlanStep",
    "Pledge",
    "Posting",
    "PovertyGuideline",
    "PremisesCharge",
    "QueueItem",
    "Receipt",
    "ReceiptPart",
    "Replay",
    "ReplayChunk",
    "ReplayedBill",
    "ReturnedPayment",
    "SpecialReconnection",
    "SuspenseRow",
]
