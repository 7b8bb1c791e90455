import uuid
from decimal import Decimal

from django.db import models
from django.db.models import Q

from accounts.models import Account
from billing.models.ledger import Payment
from billing.rules import cards
from billing.rules.cards import State
from common.db.choices import choices_of
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import NO_MONEY, format_money
from tariffs.models import Utility

IS_OPEN = Q(state__in=[state.value for state in cards.OPEN])


class CardAttempt(Permanent):
    """One try at paying with one card. It is stored before Stripe hears of it."""

    changeable = (
        *("intent", "state", "failure", "card", "payment"),
        *("refunded", "disputed", "revision"),
    )

    account = models.ForeignKey(
        Account, models.PROTECT, related_name="card_attempts", db_index=False
    )
    token = models.UUIDField(help_text="Of the form that asked for it.")
    key = models.UUIDField(default=uuid.uuid4, unique=True, help_text="Its idempotency key.")
    amount = MoneyField()
    currency = models.CharField(max_length=3)
    email = models.EmailField(blank=True, help_text="For the receipt.")
    language = models.CharField(max_length=16)
    actor = models.CharField(max_length=150)
    started_at = models.DateTimeField("started")
    intent = models.CharField(max_length=255, blank=True, db_index=True)
    state = models.CharField(max_length=12, choices=choices_of(State), default=State.STARTED.value)
    failure = models.TextField(blank=True, help_text="Stripe's code for a decline.")
    card = models.CharField(max_length=60, blank=True, help_text="Its brand and last four digits.")
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="card_attempt")
    refunded = MoneyField(default=NO_MONEY)
    disputed = MoneyField(default=NO_MONEY)
    revision = models.PositiveIntegerField(
        default=0, help_text="Goes up with each answer from Stripe, so that a stale one is known."
    )

    class Meta:
        verbose_name = "card payment"
        default_permissions = ("view", "change")
        constraints = [
            models.UniqueConstraint(fields=["account", "token"], name="one_card_attempt_a_form"),
            models.UniqueConstraint(
                fields=["account"], condition=IS_OPEN, name="one_open_card_attempt"
            ),
            models.UniqueConstraint(
                fields=["intent"], condition=~Q(intent=""), name="one_card_attempt_an_intent"
            ),
            models.CheckConstraint(condition=Q(amount__gt=0), name="card_attempt_positive"),
            models.CheckConstraint(
                condition=Q(state=State.PAID.value, payment__isnull=False)
                | (~Q(state=State.PAID.value) & Q(payment=None)),
                name="paid_card_attempt_has_payment",
            ),
        ]

    def __str__(self) -> str:
        return f"Card payment of {format_money(self.amount)}"

    @property
    def is_open(self) -> bool:
        return self.state in cards.OPEN

    @property
    def kept(self) -> Decimal:
        """Of one that was paid: what refunds and disputes have left."""
        return cards.kept(self.amount, refunded=self.refunded, disputed=self.disputed)


class CardAdjustment(Permanent):
    """A refund or a dispute at Stripe. The payment is reversed, and what is left is paid anew."""

    attempt = models.ForeignKey(CardAttempt, models.PROTECT, related_name="adjustments")
    date = models.DateField()
    reason = models.TextField()
    undone = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="+")
    replacement = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.reason


class CardSweep(models.Model):
    """How far the sweep has read Stripe's events. A utility has one from its first attempt."""

    utility = models.OneToOneField(Utility, models.PROTECT, related_name="+")
    read_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.utility}, to {self.read_at}"
