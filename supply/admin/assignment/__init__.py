from supply.admin.assignment import changes, offers, suppliers

__all__ = ["changes", "offers", "suppliers"]
