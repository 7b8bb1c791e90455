"""Who may debit whom."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Account
from billing.rules.debits.amounts import Review
from billing.rules.debits.banks import BankKind, EntryClass
from billing.rules.debits.nacha import Sender
from common.db.choices import choices_of
from common.db.fields import MoneyField, RateField
from common.db.permanence import Permanent
from tariffs.models import Utility


class Originator(models.Model):
    """What a utility has agreed with its bank. Without one, it takes no bank debits."""

    utility = models.OneToOneField(Utility, models.PROTECT, related_name="originator")
    bank_name = models.CharField("bank", max_length=23)
    bank_routing = models.CharField("bank's routing number", max_length=9)
    company_name = models.CharField(max_length=16)
    company_id = models.CharField("company ID", max_length=10)
    origin = models.CharField("immediate origin", max_length=10, blank=True)
    is_open = models.BooleanField("takes new debits", default=True)
    review_multiple = RateField(default=Decimal(2))
    review_margin = MoneyField(default=Decimal(100))
    review_first_bill = MoneyField(default=Decimal(500))
    changed_by = models.CharField(max_length=150)
    changed_at = models.DateTimeField()

    class Meta:
        verbose_name = "bank debit settings"
        verbose_name_plural = "bank debit settings"
        default_permissions = ("view", "change")

    def __str__(self) -> str:
        return f"Bank debit for {self.utility}"

    @property
    def sender(self) -> Sender:
        origin = self.origin or self.company_id
        return Sender(self.bank_routing, self.bank_name, origin, self.company_id, self.company_name)

    @property
    def review(self) -> Review:
        return Review(self.review_multiple, self.review_margin, self.review_first_bill)


class BankAccount(models.Model):
    account = models.ForeignKey(Account, models.PROTECT, related_name="bank_accounts")
    holder = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=choices_of(BankKind))
    routing_number = models.CharField(max_length=9)
    encrypted_number = models.TextField()
    last_four = models.CharField(max_length=4)
    removed_date = models.DateField(null=True)
    blocked_by = models.CharField(max_length=3, blank=True, help_text="The code of a return.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        is_savings = BankKind(self.kind).is_savings
        words = (
            _("Savings ending in %(digits)s") if is_savings else _("Checking ending in %(digits)s")
        )
        return words % {"digits": self.last_four}


class Authorization(Permanent):
    """A customer's leave to debit a bank account: once, or for each bill."""

    changeable = ("revoked_date", "revocation", "last_bill")

    account = models.ForeignKey(Account, models.PROTECT, related_name="authorizations")
    bank_account = models.ForeignKey(BankAccount, models.PROTECT, related_name="authorizations")
    is_autopay = models.BooleanField("autopay")
    cap = MoneyField(null=True, help_text="The most that autopay takes for one bill.")
    entry_class = models.CharField(max_length=3, choices=choices_of(EntryClass))
    words = models.TextField()
    date = models.DateField()
    given_at = models.DateTimeField()
    actor = models.CharField(max_length=150)
    source = models.CharField(max_length=300, help_text="An IP address, or where the form is kept.")
    email = models.EmailField(blank=True, help_text="The payer's, who may not be the customer.")
    revoked_date = models.DateField(null=True)
    revocation = models.TextField(blank=True)
    last_bill = models.BigIntegerField(default=0, help_text="The last that autopay has seen to.")

    class Meta:
        default_permissions = ("view", "add", "change")
        constraints = [
            models.UniqueConstraint(
                fields=["account"],
                condition=Q(is_autopay=True, revoked_date=None),
                name="one_autopay",
            ),
            models.CheckConstraint(condition=Q(cap=None) | Q(cap__gt=0), name="cap_positive"),
        ]

    def __str__(self) -> str:
        return f"{'Autopay' if self.is_autopay else 'One debit'} authorized on {self.date}"
