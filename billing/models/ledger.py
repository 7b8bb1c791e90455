from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from accounts.models import Account
from billing.models.bills import Bill
from billing.rules.chart import GL, Kind
from common.db.choices import choices_of
from common.db.expressions import UnindexedIsNull
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from common.money import format_money

OF_SUPPLIERS = Q(debit=GL.SUPPLIER_PAYABLE.value) | Q(credit=GL.SUPPLIER_PAYABLE.value)


class Posting(Permanent):
    """One change to what an account owes. It stays open until credits and debts are matched."""

    changeable = ("open_amount", "shown_on", "due_date")

    account = models.ForeignKey(Account, models.PROTECT, related_name="postings", db_index=False)
    kind = models.CharField(max_length=20, choices=choices_of(Kind))
    code = models.CharField(max_length=56, blank=True, help_text="The book's name for a fee.")
    description = models.TextField()
    date = models.DateField()
    booked_date = models.DateField("booked", help_text="Its date, unless that month was closed.")
    due_date = models.DateField(null=True, help_text="Empty until a bill asks for it.")
    amount = MoneyField(help_text="Negative for a credit.")
    open_amount = MoneyField()
    regulated = models.BooleanField()
    bill = models.ForeignKey(Bill, models.PROTECT, null=True, related_name="postings")
    shown_on = models.ForeignKey(Bill, models.PROTECT, null=True, related_name="shown_postings")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)
    reason = models.TextField(blank=True)

    class Meta:
        permissions = [
            ("adjust_balance", "Can adjust, transfer and reverse charges"),
            ("refund_credit", "Can refund a credit"),
            ("write_off_debt", "Can write off a debt"),
        ]
        indexes = [
            # What is new to an account is found without reading its past.
            models.Index(fields=["account", "id", "date"], name="postings_by_account"),
            models.Index(
                fields=["account"],
                condition=~Q(open_amount=0) | Q(shown_on=None),
                name="postings_in_play",
            ),
            models.Index(fields=["account"], condition=Q(open_amount__lt=0), name="open_credits"),
            models.Index(fields=["booked_date"], name="postings_by_day"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(open_amount__gte=0, open_amount__lte=F("amount"))
                | Q(open_amount__lte=0, open_amount__gte=F("amount")),
                name="open_within_amount",
            ),
            models.UniqueConstraint(
                fields=["account"],
                condition=Q(kind=Kind.OPENING.value, reverses=None),
                name="one_opening_balance",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.description}, {format_money(self.amount)}"


Posting._meta.get_field("reverses").register_lookup(UnindexedIsNull)


class LedgerRow(Permanent):
    """One debit, one credit and one positive amount, so the ledger cannot be out of balance."""

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="rows")
    debit = models.CharField(max_length=24, choices=choices_of(GL))
    credit = models.CharField(max_length=24, choices=choices_of(GL))
    amount = MoneyField()
    party = models.CharField(max_length=64, blank=True, help_text="Which supplier, or which tax.")

    class Meta:
        default_permissions = ()
        permissions = [
            ("view_moneyreport", "Can view the money reports"),
            ("view_cashreport", "Can view the report of cash receipts"),
        ]
        indexes = [models.Index(fields=["party"], condition=OF_SUPPLIERS, name="rows_of_suppliers")]
        constraints = [
            models.CheckConstraint(condition=Q(amount__gt=0), name="ledger_amount_positive"),
            models.CheckConstraint(condition=~Q(debit=F("credit")), name="ledger_two_accounts"),
        ]

    def __str__(self) -> str:
        return f"Debit {self.debit}, credit {self.credit}, {format_money(self.amount)}"


class Allocation(Permanent):
    """Part of a credit set against a debt. A negative amount undoes an earlier allocation."""

    credit = models.ForeignKey(Posting, models.PROTECT, related_name="applied")
    debit = models.ForeignKey(Posting, models.PROTECT, related_name="settled")
    amount = MoneyField()
    date = models.DateField()
    booked_date = models.DateField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["booked_date"], name="allocations_by_day")]

    def __str__(self) -> str:
        return format_money(self.amount)


class Payment(Permanent):
    class Method(models.TextChoices):
        CHECK = "check"
        CASH = "cash"
        BANK = "bank"
        CARD = "card"
        OTHER = "other"

    account = models.ForeignKey(Account, models.PROTECT, related_name="payments", db_index=False)
    posting = models.OneToOneField(Posting, models.PROTECT, related_name="payment")
    date = models.DateField()
    amount = MoneyField()
    reference = models.CharField(max_length=64)
    method = models.CharField(max_length=12, choices=Method)

    class Meta:
        permissions = [("reverse_payment", "Can reverse a payment")]
        constraints = [
            models.UniqueConstraint(
                fields=["account", "reference"], name="one_payment_a_reference"
            ),
            models.CheckConstraint(condition=Q(amount__gt=0), name="payment_positive"),
        ]

    def __str__(self) -> str:
        return f"Payment {self.reference} of {format_money(self.amount)}"


class ReturnedPayment(Permanent):
    """A payment that the bank sent back."""

    payment = models.OneToOneField(Payment, models.PROTECT, related_name="returned")
    date = models.DateField()
    reason = models.TextField()
    insufficient_funds = models.BooleanField()
    fee = models.OneToOneField(Posting, models.PROTECT, null=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.payment}, returned on {self.date}"
