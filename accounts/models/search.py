from django.db import models

from accounts.models.customers import Account


class SearchEntry(models.Model):
    """All that an account can be found by, folded. Only `accounts.search.triggers` writes it."""

    account = models.OneToOneField(
        Account, models.CASCADE, primary_key=True, related_name="search_entry"
    )
    words = models.TextField(help_text="Each follows a space.")
    numbers = models.TextField(help_text="The account's and its meters', each between spaces.")
    is_closed = models.BooleanField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.words
