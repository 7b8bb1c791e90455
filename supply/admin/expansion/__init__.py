from supply.admin.expansion import jobs

__all__ = ["jobs"]
