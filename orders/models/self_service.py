"""What a customer sends online to keep the gas on."""

from django.db import models
from django.db.models import Q

from accounts.models import Account
from common.db.fields import MoneyField
from common.db.permanence import Permanent
from orders.models.collections import MedicalCertificate


class CertificateUpload(Permanent):
    """It holds off a shut-off from its receipt until staff have read it."""

    changeable = ("held_through", "decided_by", "certificate", "rejection")

    account = models.ForeignKey(Account, models.PROTECT, related_name="certificate_uploads")
    received_at = models.DateTimeField("received")
    sent_by = models.CharField(max_length=150)
    patient = models.CharField(max_length=200)
    certifier = models.CharField(max_length=200)
    certifier_phone = models.CharField(max_length=40)
    file = models.FileField(upload_to="certificates", help_text="Encrypted.")
    content_type = models.CharField(max_length=20)
    digest = models.CharField(max_length=64)

    held_through = models.DateField(null=True, help_text="Empty while it waits.")
    decided_by = models.CharField(max_length=150, blank=True)
    certificate = models.OneToOneField(
        MedicalCertificate, models.PROTECT, null=True, related_name="upload"
    )
    rejection = models.TextField(blank=True)

    class Meta:
        verbose_name = "certificate sent online"
        verbose_name_plural = "certificates sent online"
        default_permissions = ("view",)
        constraints = [
            models.UniqueConstraint(fields=["account", "digest"], name="one_certificate_file"),
            models.UniqueConstraint(
                fields=["account"], condition=Q(held_through=None), name="one_unread_certificate"
            ),
        ]

    def __str__(self) -> str:
        return f"Certificate {self.pk}, sent online"

    @property
    def is_waiting(self) -> bool:
        return self.held_through is None


class SeasonsOrderRequest(models.Model):
    """A wish to use the regulator's seasonal order. It is carried out when the payment comes."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="+")
    date = models.DateField()
    last_day = models.DateField()
    plan_code = models.CharField(max_length=48)
    debt = MoneyField(help_text="Billed and unpaid when it was asked for.")
    ledger_mark = models.BigIntegerField(help_text="The last posting before it.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Request of {self.date}"
