"""Who takes cards, what stands of a card payment, and the audit of them."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from accounts.models import Account
from billing.models import CardAdjustment, CardAttempt, Payment
from billing.models.cards import IS_OPEN
from billing.processor import Merchant
from billing.rules.cards import State, counts_in_cents
from common.money import NO_MONEY
from tariffs.models import Utility


def takes_cards(utility: Utility) -> bool:
    return merchant_of(utility) is not None


def merchant_of(utility: Utility) -> Merchant | None:
    ending = "_" + re.sub(r"\W", "_", utility.code.upper())
    keys = settings.STRIPE_ACCOUNTS.get(ending) or settings.STRIPE_ACCOUNTS.get("")
    return Merchant(**keys) if keys and counts_in_cents(utility.currency) else None


def merchants() -> list[Merchant]:
    return [Merchant(**keys) for keys in settings.STRIPE_ACCOUNTS.values()]


def utilities_of(merchant: Merchant) -> list[Utility]:
    """Those with customers come first."""
    serves = Exists(Account.objects.filter(utility=OuterRef("pk")))
    everyone = Utility.objects.order_by(serves.desc(), "pk")
    return [utility for utility in everyone if merchant_of(utility) == merchant]


def open_attempts() -> QuerySet[CardAttempt]:
    return CardAttempt.objects.filter(IS_OPEN).select_related("account__utility__edition")


def declines_in_a_day(account: Account, now: datetime) -> int:
    since = now - timedelta(days=1)
    return account.card_attempts.filter(state=State.DECLINED, started_at__gt=since).count()


def payments_of(attempt: CardAttempt) -> list[Payment]:
    """The first, then each that replaced it after a refund or a dispute."""
    later = [each.replacement for each in attempt.adjustments.order_by("pk")]
    return [payment for payment in (attempt.payment, *later) if payment]


def attempt_behind(payment: Payment) -> CardAttempt | None:
    if payment.method != Payment.Method.CARD:
        return None
    made_it = Q(payment=payment) | Q(adjustments__replacement=payment)
    return payment.account.card_attempts.filter(made_it).first()


def was_reversed_by_hand(attempt: CardAttempt) -> bool:
    """Staff have then taken the payment over, and the ledger no longer follows Stripe."""
    undone = {each.undone_id for each in attempt.adjustments.all()}
    return any(not stands(each) and each.pk not in undone for each in payments_of(attempt))


def stands(payment: Payment) -> bool:
    return not hasattr(payment.posting, "reversal")


def card_payments_against_payments() -> Iterator[str]:
    paid = CardAttempt.objects.filter(state=State.PAID)
    alike = Q(
        payment__account=F("account"), payment__amount=F("amount"), payment__reference=F("intent")
    )
    for intent in paid.exclude(alike).values_list("intent", flat=True):
        yield f"Card payment {intent} is tied to a payment that is not its own."
    is_adjusted = Exists(CardAdjustment.objects.filter(attempt=OuterRef("pk")))
    for attempt in paid.filter(Q(is_adjusted) | ~Q(refunded=0, disputed=0)).iterator():
        credited = sum((each.amount for each in payments_of(attempt) if stands(each)), NO_MONEY)
        if credited != attempt.kept and not was_reversed_by_hand(attempt):
            yield (
                f"Card payment {attempt.intent} has {attempt.kept} left at Stripe, "
                f"but {credited} stands credited."
            )


CHECKS = {"Card payments against their payments": card_payments_against_payments}
