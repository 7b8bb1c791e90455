from django.db import models
from django.utils import timezone

from accounts.models import Account
from common.db.choices import choices_of
from common.db.fields import QuantityField
from common.db.permanence import Permanent
from supply.models.suppliers import Supplier
from supply.rules.assignment.changes import Cause
from supply.rules.assignment.cycle_months import month_name
from tariffs.models import Utility


class Draw(Permanent):
    """A year's random reassignment, with all that is needed to repeat it."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="draws")
    month = models.DateField("billing cycle")
    date = models.DateField("drawn on")
    seed = models.CharField(max_length=64)
    suppliers = models.JSONField(help_text="The names that were in the draw.")
    accounts = models.PositiveIntegerField()
    actor = models.CharField(max_length=150)

    class Meta:
        verbose_name = "reassignment"
        default_permissions = ("view",)
        constraints = [models.UniqueConstraint(fields=["utility", "month"], name="one_draw")]

    def __str__(self) -> str:
        return f"Reassignment of {month_name(self.month)}"


class SupplyChange(Permanent):
    """Why an account came by a supply schedule and a supplier. Its spans are what is billed."""

    changeable = ("undone",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="supply_changes")
    cause = models.CharField(max_length=16, choices=choices_of(Cause))
    schedule = models.CharField(max_length=48)
    supplier = models.ForeignKey(Supplier, models.PROTECT, null=True, related_name="changes")
    start_date = models.DateField("from")
    month = models.DateField(null=True, help_text="The billing cycle of an assignment.")
    draw = models.ForeignKey(Draw, models.PROTECT, null=True, related_name="changes")
    previous = models.JSONField(default=dict, help_text="The terms that a choice replaced.")
    undone = models.BooleanField(default=False)
    recorded_at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=150)

    class Meta:
        verbose_name = "change of supply"
        verbose_name_plural = "changes of supply"
        default_permissions = ("add", "view")
        constraints = [models.UniqueConstraint(fields=["draw", "account"], name="drawn_once")]

    def __str__(self) -> str:
        return f"Supply under {self.schedule} from {self.start_date}"


class UsageFigure(Permanent):
    """An account's annual usage, as staff determined it."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="usage_figures")
    date = models.DateField()
    mcf = QuantityField()

    class Meta:
        default_permissions = ("add",)

    def __str__(self) -> str:
        return f"Annual usage as of {self.date}"


class UsageReview(models.Model):
    """Why `daily` need not look at an account on the standard offer until something changes."""

    account = models.OneToOneField(Account, models.PROTECT, related_name="+")
    limit_mcf = QuantityField(help_text="The annual usage that it was not known to be over.")
    evidence = models.PositiveIntegerField(help_text="Its bills, past usage and figures, counted.")
    date = models.DateField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Usage reviewed on {self.date}"
