from billing.admin import bills, ledger, notices, queue, reads, runs

__all__ = ["bills", "ledger", "notices", "queue", "reads", "runs"]
