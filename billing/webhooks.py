"""Where Stripe tells us that something has changed."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from billing.operations.cards.events import follow_event
from billing.queries.cards import merchants
from common.refusals import Refusal


@csrf_exempt
@require_POST
def stripe_webhook(request: HttpRequest) -> HttpResponse:
    """Serves every Stripe account: the signature shows which one is calling."""
    if not (candidates := merchants()):
        return _answer(HTTPStatus.NOT_FOUND, "Card payments are off.")
    signature = request.headers.get("Stripe-Signature", "")
    for merchant in candidates:
        if event := merchant.signed_event(request.body, signature):
            try:
                follow_event(merchant, event, actor="Stripe", now=timezone.now())
            except Refusal as refusal:
                # Stripe will send it again.
                return _answer(HTTPStatus.SERVICE_UNAVAILABLE, str(refusal))
            return _answer(HTTPStatus.OK, "Received.")
    return _answer(HTTPStatus.BAD_REQUEST, "The signature is wrong or too old.")


def _answer(status: HTTPStatus, words: str) -> HttpResponse:
    return HttpResponse(words, status=status, content_type="text/plain")
