"""Mail to a customer about a card payment, in the language in which they paid."""

from django.utils import translation
from django.utils.translation import gettext as _

from billing.documents.wording import day, signed_mail
from billing.models import CardAttempt, Payment
from common.money import format_money
from common.outbox import Mail


def receipt(attempt: CardAttempt, payment: Payment) -> Mail:
    with translation.override(attempt.language):
        subject = _("We received your payment of %(amount)s") % {
            "amount": format_money(attempt.amount)
        }
        opening = _("Thank you. Your card payment is on your account.")
        return _mail(attempt, payment, "receipt", subject, opening)


def change(attempt: CardAttempt, payment: Payment) -> Mail:
    with translation.override(attempt.language):
        opening = _(
            "A refund or a dispute has changed this payment. "
            "It now counts for %(kept)s on your account. Please check your balance."
        ) % {"kept": format_money(attempt.kept)}
        subject = _("Your card payment has changed")
        return _mail(attempt, payment, f"change-{attempt.revision}", subject, opening)


def _mail(attempt: CardAttempt, payment: Payment, kind: str, subject: str, opening: str) -> Mail:
    account = attempt.account
    facts = {
        _("Account"): account.number,
        _("Amount"): f"{format_money(attempt.amount)} {attempt.currency}",
        _("Paid on"): day(payment.date),
        _("Card"): attempt.card,
        _("Refunded"): attempt.refunded and format_money(attempt.refunded),
        _("Disputed"): attempt.disputed and format_money(attempt.disputed),
        _("Reference"): payment.reference,
    }
    lines = [f"{label}: {value}" for label, value in facts.items() if value]
    key, text = f"card:{attempt.pk}:{kind}", "\n".join([opening, "", *lines])
    return signed_mail(account.utility, key=key, to=attempt.email, subject=subject, text=text)
