"""The words of an invoice."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from billing.documents.wording import day
from billing.models import Posting
from common.money import format_money
from common.paper import Block, Box, Details, Paragraph


def invoice_blocks(charge: Posting, workings: Mapping[str, str]) -> list[Block]:
    assert charge.due_date
    paid = charge.amount - charge.open_amount
    figures = {
        **workings,
        _("Charged"): format_money(charge.amount),
        _("Paid or credited"): format_money(paid) if paid else "",
    }
    asked = {"amount": format_money(charge.open_amount), "day": day(charge.due_date)}
    blocks: list[Block] = [Paragraph(charge.description), Details(figures)]
    if not charge.open_amount:
        return [*blocks, Box(_("Nothing is left to pay."))]
    advice = _("Write account number %(number)s on your payment.")
    return [
        *blocks,
        Box(
            _("Please pay %(amount)s by %(day)s.") % asked,
            advice % {"number": charge.account.number},
        ),
    ]
