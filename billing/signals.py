from django.dispatch import Signal

standing_changed = Signal()
"""Sent inside the transaction, with `account_ids`, `today` and `actor`, when money has moved in
a way that can cure or reopen a debt."""

run_starting = Signal()
"""Sent before a bill run reads any account, with `utility` (None for all), `bill_date` and
`actor`, so that terms which are due to change can change first."""
