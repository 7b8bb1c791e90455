"""The pages for an account and a meter span apps, so they are put together in `gasworks.admin`."""

from accounts.admin import alerts, notes, settings

__all__ = ["alerts", "notes", "settings"]
