from supply.admin.quality import results

__all__ = ["results"]
