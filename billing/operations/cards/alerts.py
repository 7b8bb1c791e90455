"""What staff are told about card payments."""

from datetime import datetime

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from billing.models import CardAttempt
from billing.queries.cards import declines_in_a_day
from billing.rules.cards import MOST_DECLINES_A_DAY, Dispute
from common.money import format_money
from tariffs.models import Utility

_HELD = "Card payment not credited"


def refunded(attempt: CardAttempt, outcome: str, now: datetime) -> None:
    text = f"Refunds at Stripe come to {format_money(attempt.refunded)}. {outcome}"
    _raise(attempt, "Card payment refunded", text, f"refund:{attempt.revision}", now)


def disputed(attempt: CardAttempt, dispute: Dispute, outcome: str, now: datetime) -> None:
    text = (
        f"The cardholder disputed {format_money(dispute.amount)} ({dispute.reason}). "
        f"Its status at Stripe, where it is answered, is {dispute.status}. {outcome}"
    ).replace("_", " ")
    _raise(attempt, "Card payment disputed", text, f"{dispute.id}:{dispute.status}", now)


def held(attempt: CardAttempt, now: datetime) -> None:
    text = (
        f"{attempt.failure} Look it up at Stripe, and credit or refund it if it was paid. "
        "The account cannot pay by card until this alert is closed."
    )
    _raise(attempt, _HELD, text, "held", now)


def has_one_held(account: Account) -> bool:
    return account.alerts.filter(topic=_HELD, closed_at=None).exists()


def stuck(attempt: CardAttempt, now: datetime) -> None:
    text = "Its outcome is still unknown. The customer may have paid: check before any shut-off."
    _raise(attempt, "Card payment unsettled", text, "stuck", now)


def no_longer_stuck(attempt: CardAttempt, now: datetime) -> None:
    raised = Alert.objects.filter(key=_key(attempt, "stuck"))
    close_alerts(raised, resolution=f"Settled: {attempt.get_state_display().lower()}.", now=now)


def watch_for_card_testing(attempt: CardAttempt, now: datetime) -> None:
    account = attempt.account
    if (declines := declines_in_a_day(account, now)) >= MOST_DECLINES_A_DAY:
        text = (
            f"Account {account.number} had {declines} cards declined in 24 hours, and cannot pay "
            "by card for now. Someone may be testing stolen cards."
        )
        key = f"card-testing:{account.pk}:{account.utility.calendar.day_of(now)}"
        raise_alert(account.utility, "Many cards declined", text, key=key, now=now, account=account)


def unknown_money(utility: Utility, name: str, now: datetime, *, amount: str = "money") -> bool:
    text = (
        f"Stripe took {amount} as {name}, which matches no card payment here. "
        "Find out whose it is, then credit it or refund it."
    )
    return raise_alert(utility, "Unknown card payment", text, key=f"card-unknown:{name}", now=now)


def keys_refused(utility: Utility, now: datetime) -> None:
    text = "Stripe refused the secret key, so no customer can pay by card."
    key = f"card-keys:{utility.pk}:{utility.calendar.day_of(now)}"
    raise_alert(utility, "Card payments are failing", text, key=key, now=now)


def _raise(attempt: CardAttempt, topic: str, text: str, occasion: str, now: datetime) -> None:
    account = attempt.account
    raise_alert(
        account.utility,
        topic,
        f"{attempt} on account {account.number} ({attempt.intent}). {text}",
        key=_key(attempt, occasion),
        now=now,
        account=account,
        about=attempt,
    )


def _key(attempt: CardAttempt, occasion: str) -> str:
    return f"card:{attempt.pk}:{occasion}"
