from billing.admin import arrangements, bills, debits, deposits, ledger, notices, queue, reads, runs
from billing.admin import arrangements, bills, cards, deposits, ledger, notices, queue, reads, runs
from billing.admin import (
    arrangements,
    bills,
    complaints,
    deposits,
    ledger,
    notices,
    queue,
    reads,
    runs,
)

__all__ = [
    "arrangements",
    "bills",
    "debits",
    "cards",
    "complaints",
    "deposits",
    "ledger",
    "notices",
    "queue",
    "reads",
    "runs",
]
