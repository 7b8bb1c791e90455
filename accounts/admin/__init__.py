"""The pages for an account and a meter span apps, so they are put together in `gasworks.admin`."""

from accounts.admin import settings

__all__ = ["settings"]
