from common.api import admin as tokens
from gasworks.admin import accounts, changes, months, users

__all__ = ["accounts", "changes", "months", "tokens", "users"]
