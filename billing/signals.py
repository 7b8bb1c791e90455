from django.dispatch import Signal

standing_changed = Signal()
"""Sent inside the transaction, with `account_ids`, `today` and `actor`, when money has moved in
a way that can cure or reopen a debt."""
