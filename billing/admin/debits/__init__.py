from billing.admin.debits import debits, files, originators

__all__ = ["debits", "files", "originators"]
