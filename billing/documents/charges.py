"""A bill's money: its own lines, what else happened on the account, and how they add up."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from billing.documents import wording
from billing.models import Bill, BillLine, Posting
from billing.rules.parts import Part
from common.money import format_money, format_rate
from common.numbers import grouped
from common.paper import Cell, Table
from common.periods import Period
from tariffs.rating import Line

# How the rating engine marks a line that is for part of the period, last day included.
_SOME_DAYS = re.compile(r" \((\d{4}-\d\d-\d\d) to (\d{4}-\d\d-\d\d)\)$")


def summary(bill: Bill) -> list[tuple[str, str]]:
    amounts = [
        (_("Previous balance"), bill.previous_balance),
        (_("Payments received"), -bill.payments),
        *([(_("Other charges and credits"), bill.other_charges)] if bill.other_charges else []),
        (_("New charges"), bill.total),
        (_("Balance"), bill.amount_due),
    ]
    return [(label, format_money(amount)) for label, amount in amounts]


def charges_table(bill: Bill, lines: Sequence[BillLine], parts: Sequence[Part]) -> Table:
    titles = schedule_titles(parts)
    rows: list[Sequence[str | Cell]] = []
    for (schedule, days), its_lines in groupby(lines, lambda line: (line.schedule, _days(line))):
        title = titles[schedule] if len(titles) > 1 else ""
        if heading := ", ".join(filter(None, (title, days))):
            rows.append([heading])
        rows += map(line_cells, its_lines)
    return lines_table(rows, _("Total new charges"), bill.total)


def lines_table(rows: Sequence[Sequence[str | Cell]], label: str, total: Decimal) -> Table:
    return Table(
        (_("Charge"), _("Tariff"), _("Quantity"), _("Rate"), _("Amount")),
        rows,
        figures=(2, 4),
        total=(label, "", "", "", format_money(total)),
    )


def activity_table(postings: Sequence[Posting]) -> Table | None:
    rows = [(p.description, wording.day(p.date), format_money(p.amount)) for p in postings]
    return Table((_("Item"), _("Date"), _("Amount")), rows, figures=(2,)) if rows else None


def schedule_titles(parts: Sequence[Part]) -> dict[str, str]:
    titles = {}
    for schedule in dict.fromkeys(part.schedule for part in parts):
        own = [part for part in parts if part.schedule == schedule]
        title = own[0].title
        if suppliers := ", ".join(dict.fromkeys(part.supplier for part in own if part.supplier)):
            title = _("%(title)s, supplied by %(who)s") % {"title": title, "who": suppliers}
        titles[schedule] = title
    return titles


def name_of(line: BillLine | Line) -> str:
    return _SOME_DAYS.sub("", line.description)


def _days(line: BillLine) -> str:
    if (found := _SOME_DAYS.search(line.description)) is None:
        return ""
    first, last = map(date.fromisoformat, found.groups())
    return wording.span(Period(first, last + timedelta(days=1)))


def line_cells(line: BillLine | Line) -> list[str | Cell]:
    if line.unit == "$":
        quantity, rate = format_money(line.quantity), f"{grouped(line.rate * 100)}%"
    else:
        quantity, rate = _quantity(line), format_rate(line.rate)
    description = Cell(name_of(line), line.note)
    return [description, Cell("", line.source), quantity, f"× {rate}", format_money(line.amount)]


def _quantity(line: BillLine | Line) -> str:
    words = {"month": (_("month"), _("months")), "day": (_("day"), _("days"))}
    unit = words[line.unit][line.quantity > 1] if line.unit in words else line.unit
    return f"{grouped(line.quantity)} {unit}".strip()
