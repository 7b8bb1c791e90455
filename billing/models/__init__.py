from billing.models.bills import Bill, BillLine
from billing.models.deferred import BudgetPlan, Instalment
from billing.models.deposits import Deposit
from billing.models.ledger import Allocation, LedgerRow, Payment, Posting, ReturnedPayment
from billing.models.notices import Notice, NoticeCopy
from billing.models.runs import BillRun, Chunk, QueueItem

__all__ = [
    "Allocation",
    "Bill",
    "BillLine",
    "BillRun",
    "BudgetPlan",
    "Chunk",
    "Deposit",
    "Instalment",
    "LedgerRow",
    "Notice",
    "NoticeCopy",
    "Payment",
    "Posting",
    "QueueItem",
    "ReturnedPayment",
]
