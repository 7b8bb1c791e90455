from common.api import admin as tokens
from gasworks.admin import accounts, months, users

__all__ = ["accounts", "months", "tokens", "users"]
