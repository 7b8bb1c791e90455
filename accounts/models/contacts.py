from django.db import models

from accounts.models.customers import Account


class Contact(models.Model):
    """Someone besides the customer who gets a copy of each disconnection notice."""

    class Role(models.TextChoices):
        THIRD_PARTY = "third-party", "Third party"
        GUARANTOR = "guarantor"

    account = models.ForeignKey(Account, models.PROTECT, related_name="contacts")
    role = models.CharField(max_length=12, choices=Role)
    name = models.CharField(max_length=200)
    address = models.CharField(max_length=300)
    email = models.EmailField("e-mail", blank=True)
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
