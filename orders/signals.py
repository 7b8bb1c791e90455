from django.dispatch import Signal

service_turned_on = Signal()
"""Sent inside the transaction, with `account`, `today` and `actor`, when a new account starts."""

order_completed = Signal()
"""Sent inside the transaction, with `order`, `today` and `actor`, once the order is saved."""
