from common.api import admin as tokens
from gasworks.admin import accounts, users

__all__ = ["accounts", "tokens", "users"]
