from billing.admin import arrangements, bills, debits, deposits, ledger, notices, queue, reads, runs
from billing.admin import arrangements, bills, cards, deposits, ledger, notices, queue, reads, runs
from billing.admin import (
    arrangements,
    bills,
    complaints,
from billing.admin import (
    arrangements,
    batches,
    bills,
    deposits,
    ledger,
    notices,
    queue,
    reads,
    receipts,
    runs,
)

__all__ = [
    "arrangements",
    "bills",
    "debits",
    "cards",
    "complaints",
    "batches",
    "bills",
    "deposits",
    "ledger",
    "notices",
    "queue",
    "reads",
    "receipts",
    "runs",
]
