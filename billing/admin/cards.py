"""Card payments, as Stripe last described them."""

from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from billing.models import CardAttempt
from billing.operations.cards.settling import settle_attempt
from billing.queries.cards import was_reversed_by_hand
from billing.rules.cards import State
from common.staff.jobs import Job
from common.staff.lists import money_column
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, money, show

_TONES: dict[str, Tone] = {State.PAID: "good", State.FAILED: "warning", State.UNDER_REVIEW: "bad"}


class _CheckWithStripe(Job[CardAttempt]):
    title = "Check with Stripe"
    permission = "billing.change_cardattempt"
    explanation = "Fetches the payment with its refunds and disputes, and posts whatever is new."
    is_one_transaction = False
    gives_up = False

    @classmethod
    def applies_to(cls, target: CardAttempt) -> bool:
        return target.is_open or target.state == State.PAID

    def perform(self) -> str:
        settle_attempt(self.target, actor=self.actor, now=timezone.now(), give_up=self.gives_up)
        return f"It is {_standing(self.target)[0].lower()}."


class _CancelAttempt(_CheckWithStripe):
    title = "Cancel the payment"
    explanation = "The customer can then start again. If the card was charged, it is credited."
    gives_up = True

    @classmethod
    def applies_to(cls, target: CardAttempt) -> bool:
        return target.state in (State.STARTED, State.VERIFYING)


@admin.register(CardAttempt)
class CardAttemptAdmin(RecordAdmin):
    list_display = ("started", "account", "sum", "currency", "standing", "card")
    list_filter = ("state", "account__utility")
    list_select_related = ("account__customer",)
    search_fields = ("account__number__exact", "intent__exact")
    search_help_text = "An account's number, or Stripe's reference"
    jobs = (_CheckWithStripe, _CancelAttempt)
    sum = money_column("amount", "Amount")

    @admin.display(ordering="started_at")
    def started(self, attempt: CardAttempt) -> str:
        return show(attempt.started_at)

    @admin.display(description="State", ordering="state")
    def standing(self, attempt: CardAttempt) -> str:
        return badge(*_standing(attempt))

    def sections(self, request: HttpRequest, record: CardAttempt) -> Iterator[Section]:
        if was_reversed_by_hand(record):
            text = "Staff reversed this payment here. That sends nothing back to the card."
            yield Notice(text, "warning")
        yield Details(
            "Card payment",
            {
                "Account": record.account,
                "State": self.standing(record),
                "Why": record.failure,
                "Amount": money(record.amount),
                "Currency": record.currency,
                "Refunded": money(record.refunded or None),
                "Disputed": money(record.disputed or None),
                "Card": record.card,
                "Posted as": record.payment,
            },
        )
        yield Details(
            "Record",
            {
                "Started": record.started_at,
                "By": record.actor,
                "Receipt to": record.email,
                "Stripe's reference": record.intent,
            },
        )
        yield Grid(
            "Refunds and disputes",
            ("Date", "What", "Reversed", "Replaced by"),
            [
                (e.date, e.reason, e.undone, e.replacement)
                for e in record.adjustments.order_by("pk")
            ],
        )


def _standing(attempt: CardAttempt) -> tuple[str, Tone]:
    if attempt.disputed:
        return "Disputed", "bad"
    if attempt.refunded:
        return "Partly refunded" if attempt.kept else "Refunded", "warning"
    tone = "active" if attempt.is_open else _TONES.get(attempt.state, "plain")
    return attempt.get_state_display(), tone
