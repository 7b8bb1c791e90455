"""All that is said to Stripe. Nothing here may be called inside a database transaction."""

import json
import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from http import HTTPStatus
from typing import Any, NamedTuple

from django.conf import settings

from billing.models import CardAttempt
from billing.rules.cards import Dispute, Intent
from common.money import CENT
from common.refusals import Refusal

_logger = logging.getLogger(__name__)

# Pinned, so that an upgrade of the library cannot change what is sent or read. The library's
# typed services follow its newest version, which is why requests here are raw.
_API_VERSION = "2025-09-30.clover"
_ATTEMPT = "gasworks_attempt"
_TIMEOUT_SECONDS = 15
_RETRIES = 1
_SIGNATURE_SECONDS = 300
_Object = dict[str, Any]


class ProcessorRefusal(Refusal):
    """Stripe did not answer, or would not do what was asked."""

    def __init__(self, status: int | None, code: str) -> None:
        self.status, self.code = status, code
        if self.is_about_keys:
            super().__init__("Stripe refused the secret key.")
        elif status is None:
            super().__init__("Stripe cannot be reached.")
        else:
            super().__init__(f"Stripe answered with error {status} {code}".strip() + ".")

    @property
    def is_about_keys(self) -> bool:
        return self.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)

    @property
    def is_outage(self) -> bool:
        """Any other request would fare the same."""
        return self.is_about_keys or self.status in (None, HTTPStatus.TOO_MANY_REQUESTS)


class Event(NamedTuple):
    """A hint that something changed. Its copy of the object may be old, so little is kept."""

    type: str
    intent: str
    bare_charge: str
    """A charge that succeeded with no intent, which this product never makes."""


@dataclass(frozen=True)
class Merchant:
    """One account at Stripe."""

    publishable_key: str
    secret_key: str = field(repr=False)
    webhook_secrets: tuple[str, ...] = field(repr=False, compare=False)

    def create_intent(self, attempt: CardAttempt, payment_method: str) -> Intent:
        """It charges nothing until it is confirmed."""
        created = self._request(
            "post",
            "payment_intents",
            amount=int(attempt.amount / CENT),
            currency=attempt.currency.lower(),
            payment_method=payment_method,
            payment_method_types=["card"],
            metadata={_ATTEMPT: str(attempt.key), "account": attempt.account.number},
            idempotency_key=f"{attempt.key}-create",
        )
        return _as_intent(created)

    def confirm(self, attempt: CardAttempt) -> None:
        path = f"payment_intents/{attempt.intent}/confirm"
        self._request("post", path, idempotency_key=f"{attempt.key}-confirm")

    def cancel(self, intent: str) -> None:
        self._request("post", f"payment_intents/{intent}/cancel")

    def fetch(self, intent: str) -> Intent | None:
        """As it is now, with its refunds and disputes. None if this account has no such intent."""
        try:
            found = self._request("get", f"payment_intents/{intent}", expand=["latest_charge"])
        except ProcessorRefusal as refusal:
            if refusal.status == HTTPStatus.NOT_FOUND:
                return None
            raise
        present = _as_intent(found)
        return self._with_charge(present, found) if present.has_succeeded else present

    def events_since(self, moment: datetime) -> Iterator[Event]:
        return map(_as_event, self._each("events", created={"gte": int(moment.timestamp())}))

    def signed_event(self, body: bytes, signature: str) -> Event | None:
        """None unless Stripe signed it for this account in the last few minutes."""
        import stripe

        if not signature.isascii():
            return None
        for secret in self.webhook_secrets:
            with suppress(stripe.SignatureVerificationError, ValueError):
                text = body.decode()
                stripe.WebhookSignature.verify_header(text, signature, secret, _SIGNATURE_SECONDS)
                return _as_event(json.loads(text))
        return None

    def _with_charge(self, intent: Intent, found: _Object) -> Intent:
        charge = found["latest_charge"]
        card = (charge.get("payment_method_details") or {}).get("card")
        refunds = self._each("refunds", charge=charge["id"]) if charge["amount_refunded"] else ()
        disputes = self._each("disputes", charge=charge["id"]) if charge.get("disputed") else ()
        refunded = (each for each in refunds if each["status"] not in ("failed", "canceled"))
        received: int = found.get("amount_received") or found["amount"]
        return intent._replace(
            amount=received * CENT,
            paid_at=datetime.fromtimestamp(charge["created"], UTC),
            card=f"{card['brand'].title()} {card['last4']}" if card else "",
            refunded=sum(each["amount"] for each in refunded) * CENT,
            disputes=[
                Dispute(each["id"], each["amount"] * CENT, each["status"], each["reason"])
                for each in disputes
            ],
        )

    def _each(self, path: str, **filters: Any) -> Iterator[_Object]:
        while True:
            page = self._request("get", path, limit=100, **filters)
            yield from page["data"]
            if not page["has_more"]:
                return
            filters["starting_after"] = page["data"][-1]["id"]

    def _request(self, method: str, path: str, **parameters: Any) -> _Object:
        # It takes a second to import, and every command loads this module.
        import stripe

        stripe.enable_telemetry = False
        client = stripe.StripeClient(
            self.secret_key,
            stripe_version=_API_VERSION,
            base_addresses={"api": settings.STRIPE_API_URL},
            max_network_retries=_RETRIES,
            http_client=stripe.RequestsClient(timeout=_TIMEOUT_SECONDS),
        )
        try:
            answer: _Object = client.raw_request(method, f"/v1/{path}", **parameters).data
        except stripe.StripeError as error:
            refusal = ProcessorRefusal(error.http_status, error.code or "")
            if refusal.status != HTTPStatus.PAYMENT_REQUIRED:
                _logger.warning("%s %s: %s", method.upper(), path, refusal)
            # Stripe's own message may quote part of the key.
            raise refusal from None
        return answer


def _as_intent(found: _Object) -> Intent:
    error = found.get("last_payment_error") or {}
    return Intent(
        id=found["id"],
        status=found["status"],
        amount=Decimal(found["amount"]) * CENT,
        currency=found["currency"].upper(),
        attempt_key=found["metadata"].get(_ATTEMPT, ""),
        client_secret=found["client_secret"],
        failure=error.get("decline_code") or error.get("code") or "",
    )


def _as_event(event: _Object) -> Event:
    kind, subject = event.get("type", ""), event.get("data", {}).get("object", {})
    intent = subject.get("id" if kind.startswith("payment_intent.") else "payment_intent") or ""
    is_bare = kind == "charge.succeeded" and not intent
    return Event(kind, intent, subject["id"] if is_bare else "")
