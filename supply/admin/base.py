"""What the screens about deliverers and suppliers share."""

from django import forms
from django.db.models import QuerySet

from common.staff import fields
from common.staff.sections import Grid
from supply.models import ApprovalEvent, SupplierEvent

ROWS = 12


class ContactFields(forms.Form):
    address = fields.text("Address", 300, required=False)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)


def history_grid(events: QuerySet[ApprovalEvent] | QuerySet[SupplierEvent]) -> Grid:
    rows = events.order_by("-pk").values_list("recorded_at", "summary", "reason", "actor")
    return Grid("Who did what", ("When", "What", "Why", "Who"), rows)
