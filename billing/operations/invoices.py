"""Asking for a charge that no gas bill will carry."""

from collections.abc import Mapping
from datetime import date

from django.utils.translation import gettext as _

from billing.documents.invoices import invoice_blocks
from billing.models import Notice, Posting
from billing.operations.notices import send_notice
from common.refusals import Refusal

_INVOICE = "invoice"


def send_invoice(
    charge: Posting, *, today: date, workings: Mapping[str, str] | None = None
) -> Notice:
    """`workings` are labelled figures that show how the charge was reached."""
    charge = Posting.objects.select_related("account__utility").get(pk=charge.pk)
    if charge.amount <= 0 or charge.due_date is None:
        raise Refusal(f"{charge}, is not a charge with a due date, so it has no invoice.")
    return send_notice(
        charge.account,
        _INVOICE,
        _("Invoice %(number)s") % {"number": charge.pk},
        invoice_blocks(charge, workings or {}),
        today=today,
        amount=charge.open_amount,
    )
