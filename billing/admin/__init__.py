from billing.admin import bills, ledger, queue, reads, runs

__all__ = ["bills", "ledger", "queue", "reads", "runs"]
