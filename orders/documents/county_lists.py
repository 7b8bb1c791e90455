"""A county's list for one day, on paper."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from billing.documents.wording import day, sender_of
from common.paper import Cell, Letter, Paragraph, Table
from orders.models import Listing


def county_list(entries: Sequence[Listing]) -> Letter:
    """They share a utility, a county, a kind and a date."""
    first = entries[0]
    is_made = first.kind == Listing.Kind.WELFARE
    if is_made:
        title, reader = _("Disconnected for nonpayment"), _("Welfare department")
        text = _("These customers' gas was disconnected on %s.") % day(first.date)
    else:
        title, reader = _("To be disconnected for nonpayment"), _("Family services")
        text = _("These homes are under notice. Each can still pay, or make a plan with us.")
    headers = [_("Customer"), _("Service address"), _("Phone")]
    rows = [_row(entry, with_earliest_day=not is_made) for entry in entries]
    return Letter(
        sender=sender_of(first.case.account.utility),
        reference=[
            (_("Date"), day(first.date)),
            (_("County"), first.county),
            (_("For"), reader),
            (_("Accounts"), str(len(entries))),
        ],
        title=title,
        blocks=[Paragraph(text), Table(headers if is_made else [*headers, _("On or after")], rows)],
    )


def _row(entry: Listing, *, with_earliest_day: bool) -> list[str | Cell]:
    account, earliest = entry.case.account, entry.case.notice.earliest_date
    customer = Cell(account.customer.name, _("Account %s") % account.number)
    row: list[str | Cell] = [customer, account.premises.address, account.customer.phone]
    return [*row, day(earliest) if earliest else ""] if with_earliest_day else row
