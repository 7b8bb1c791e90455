from django.dispatch import Signal

service_turned_on = Signal()
"""Sent inside the transaction, with `account`, `today` and `actor`, when a new account starts."""
