from supply.admin.contracts import register

__all__ = ["register"]
