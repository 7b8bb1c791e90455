from billing.admin import arrangements, bills, ledger, notices, queue, reads, runs

__all__ = ["arrangements", "bills", "ledger", "notices", "queue", "reads", "runs"]
