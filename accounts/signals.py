from django.dispatch import Signal

owner_changed = Signal()
"""Sent inside the transaction, with `premises`, `today` and `actor`, when a premises is sold."""
