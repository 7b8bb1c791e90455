from gasworks.admin import accounts, users

__all__ = ["accounts", "users"]
