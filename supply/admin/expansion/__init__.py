from supply.admin.expansion import reviews

__all__ = ["reviews"]
