from supply.admin.transportation import agreements, figures, groups, statements

__all__ = ["agreements", "figures", "groups", "statements"]
