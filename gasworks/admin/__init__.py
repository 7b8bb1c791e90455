from common.api import admin as tokens
from gasworks.admin import accounts, months, users

__all__ = ["accounts", "months", "tokens", "users"]
from gasworks.admin import accounts, changes, users

__all__ = ["accounts", "changes", "tokens", "users"]
