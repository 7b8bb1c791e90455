from billing.admin import arrangements, bills, deposits, ledger, notices, queue, reads, runs

__all__ = ["arrangements", "bills", "deposits", "ledger", "notices", "queue", "reads", "runs"]
