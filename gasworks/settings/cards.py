"""Card payments through Stripe, which are off until keys are set."""

import os
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ImproperlyConfigured

_SECRET, _PUBLISHABLE, _WEBHOOK = (
    "STRIPE_SECRET_KEY",
    "STRIPE_PUBLISHABLE_KEY",
    "STRIPE_WEBHOOK_SECRET",
)
_BEGINNINGS = {_SECRET: ("sk_", "rk_"), _PUBLISHABLE: ("pk_",), _WEBHOOK: ("whsec_",)}


def stripe_accounts(environment: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    """By the ending of their variables, such as `_MY_BOOK`. The one with none serves the rest."""
    endings = {
        name.removeprefix(stem)
        for name, value in environment.items()
        for stem in _BEGINNINGS
        if value.strip() and (name == stem or name.startswith(f"{stem}_"))
    }
    return {ending: _keys(environment, ending) for ending in sorted(endings)}


def _keys(environment: Mapping[str, str], ending: str) -> dict[str, Any]:
    keys = {stem: environment.get(stem + ending, "").strip() for stem in _BEGINNINGS}
    for stem, beginnings in _BEGINNINGS.items():
        # The publishable key is printed in a page, so a secret must never stand in its place.
        if not keys[stem].startswith(beginnings):
            raise ImproperlyConfigured(
                f"To take cards, set {stem}{ending} to the key that begins {beginnings[0]}."
            )
    if ("_live_" in keys[_SECRET]) != ("_live_" in keys[_PUBLISHABLE]):
        raise ImproperlyConfigured(
            f"One of {_SECRET}{ending} and {_PUBLISHABLE}{ending} is live and the other is not."
        )
    return {
        "secret_key": keys[_SECRET],
        "publishable_key": keys[_PUBLISHABLE],
        "webhook_secrets": tuple(keys[_WEBHOOK].replace(",", " ").split()),
    }


STRIPE_ACCOUNTS = stripe_accounts(os.environ)
STRIPE_API_URL = os.environ.get("STRIPE_API_URL", "").rstrip("/") or "https://api.stripe.com"
STRIPE_SCRIPT_URL = os.environ.get("STRIPE_SCRIPT_URL") or "https://js.stripe.com/v3/"
