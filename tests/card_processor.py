"""localstripe on loopback, with its state in memory and a few faults to order.

`python -m tests.card_processor` serves it for a person to try.
"""

import asyncio
import socket
import threading

from aiohttp import web
from localstripe import resources, server, webhooks


class LocalStripe:
    def __init__(self, port=0):
        # It would write a file in the shared temporary folder.
        resources.Store.dump_to_disk = lambda _: None
        self.reset()
        server.app.middlewares.insert(0, self._interfere)
        server.app.router.add_get("/v1/disputes", self._list_disputes)
        listener = socket.create_server(("127.0.0.1", port))
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self._loop = asyncio.new_event_loop()
        self._runner = web.AppRunner(server.app, shutdown_timeout=1)
        self._loop.run_until_complete(self._runner.setup())
        self._loop.run_until_complete(web.SockSite(self._runner, listener).start())
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def reset(self):
        resources.store.clear()
        webhooks._webhooks.clear()
        self.requests, self.disputes, self.faults = [], {}, {}

    def fail(self, path_part, status=503, *, after_acting=False):
        self.faults[path_part] = (status, after_acting)

    def send_webhooks_to(self, site):
        webhooks.register_webhook("site", f"{site}/webhooks/stripe/", "whsec_example", None)

    def card(self, number):
        card = {"number": number, "exp_month": 12, "exp_year": 2040, "cvc": "123"}
        return self._do(lambda: resources.PaymentMethod(type="card", card=card)).id

    def intents(self):
        return [each for each in resources.store.values() if each.object == "payment_intent"]

    def intent(self, key):
        return resources.PaymentIntent._api_retrieve(key)

    def charged(self):
        """In cents."""
        return [each.amount for each in self.intents() if each.status == "succeeded"]

    def charge_a_stranger(self, cents):
        options = {"currency": "usd", "payment_method": "pm_card_visa", "confirm": True}
        return self._do(lambda: resources.PaymentIntent._api_create(amount=cents, **options)).id

    def answer_bank(self, key, *, success=True):
        secret = self.intent(key).client_secret
        self._do(lambda: resources.PaymentIntent._api_authenticate(key, secret, success))

    def refund(self, key, cents):
        """localstripe makes the refund, but not the event that Stripe sends for it."""
        refund = self._do(lambda: resources.Refund(payment_intent=key, amount=cents))
        charge = self.intent(key).latest_charge
        self._do(lambda: webhooks.schedule_webhook(resources.Event("charge.refunded", charge)))
        return refund

    def dispute(self, key, cents, status):
        """localstripe has no disputes, so these have only the fields that we read."""
        charge = self.intent(key).latest_charge
        charge.disputed = True
        dispute = {"id": "dp_1", "amount": cents, "status": status, "reason": "fraudulent"}
        self.disputes[charge.id] = [dispute]

    def _do(self, action):
        async def act():
            return action()

        return asyncio.run_coroutine_threadsafe(act(), self._loop).result()

    async def _list_disputes(self, request):
        return web.json_response(
            {"data": self.disputes[request.query["charge"]], "has_more": False}
        )

    @web.middleware
    async def _interfere(self, request, handler):
        line = f"{request.method} {request.path}"
        self.requests.append((line, request.headers.get("Idempotency-Key")))
        for part, (status, after_acting) in self.faults.items():
            if part in line:
                if after_acting:
                    await handler(request)
                headers = {"Stripe-Should-Retry": "false"}
                return web.json_response({"error": {}}, status=status, headers=headers)
        return await handler(request)


if __name__ == "__main__":
    local = LocalStripe(8420)
    print(f"localstripe is on {local.url} (Ctrl-C stops it)")  # noqa: T201
    threading.Event().wait()
