"""The imbalance statement: the same parts for the screen and the PDF."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from billing.documents import wording
from common import paper
from common.money import format_money, format_rate
from common.numbers import ZERO, grouped, plain, round_to
from common.periods import month_of
from supply.documents.transportation.imbalance_chart import imbalance_svg
from supply.documents.transportation.letters import work_off_words
from supply.models import Settlement
from supply.queries.transportation.agreements import agreements, overlapping
from supply.queries.transportation.months import figures_of
from supply.rules.transportation.balancing import Figure, Total, days_in_excess, totals
from supply.rules.transportation.settlements import Item, terms_for_month


@dataclass(frozen=True)
class Chart:
    title: str
    svg: str
    legend: str


class Statement:
    """A member's statement has its own share, and the days of its whole group."""

    def __init__(self, settlement: Settlement) -> None:
        self._settlement, self._agreement = settlement, settlement.agreement
        self._month, self._lines = settlement.facts.month, list(settlement.lines.all())
        self._terms = terms_for_month(settlement.edition.tariff.book, settlement.month)
        self._days = totals(self._month)
        self._in_excess = days_in_excess(self._terms.balancing, self._month)
        self._interruptions = self._agreement.interruptions.filter(
            overlapping(month_of(settlement.month))
        )

    def remarks(self) -> Iterator[str]:
        settlement = self._settlement
        if settlement.replaced:
            yield _("This statement no longer stands. A later one replaces it.")
        elif settlement.is_held and not self._month.is_last:
            yield work_off_words(settlement)
        if settlement.replaces:
            yield _("This replaces the statement of %(day)s. %(reason)s") % {
                "day": wording.day(settlement.replaces.date),
                "reason": settlement.reason,
            }

    def summary(self) -> dict[str, str]:
        """From the balance brought forward to the one carried. A surplus is positive."""
        each = self._settlement
        moved = {
            item: sum((line.quantity for line in self._lines if line.code == item), ZERO)
            for item in Item
        }
        own = each.opening + each.net - each.consumed + moved[Item.SHORTFALL] - moved[Item.SURPLUS]
        occasional = {
            _("Shortfall charged"): moved[Item.SHORTFALL],
            _("Surplus bought"): -moved[Item.SURPLUS],
            _("Pooled with the group"): each.closing - own,
        }
        quantities = {
            _("Brought forward"): each.opening,
            _("Delivered"): each.delivered,
            _("Unaccounted-for gas"): each.net - each.delivered,
            _("Consumed"): -each.consumed,
            **{label: quantity for label, quantity in occasional.items() if quantity},
            _("Carried forward"): each.closing,
        }
        return {label: wording.gas(q, self._agreement.unit) for label, q in quantities.items()}

    def particulars(self) -> dict[str, str]:
        each, percent = self._settlement, plain(self._terms.balancing.tolerance_percent)
        how = _("Monthly, within %s%%") if each.is_monthly else _("Daily, within %s%%")
        return {
            _("Balancing"): how % percent,
            _("Tariff"): self._terms.source,
            _("Customer group"): each.group.name if each.group else "",
        }

    def charges(self) -> paper.Table | None:
        rows: list[tuple[str | paper.Cell, ...]] = [
            (
                paper.Cell(f"{line.description} ({line.source})", line.note),
                wording.gas(line.quantity, self._agreement.unit),
                format_rate(line.rate),
                *map(format_money, (line.amount, line.tax)),
            )
            for line in self._lines
        ]
        headers = (_("Charge or credit"), _("Quantity"), _("Rate"), _("Amount"), _("Tax"))
        total = (_("Total, with tax"), "", "", format_money(self._settlement.total), "")
        return paper.Table(headers, rows, (1, 2, 3, 4), total) if rows else None

    def chart(self) -> Chart:
        whose = _("The group's imbalance") if self._settlement.group_id else _("Imbalance")
        title = _("%(whose)s each day, in %(unit)s") % {
            "whose": whose,
            "unit": self._agreement.unit_label,
        }
        legend = _("A surplus is above the line. The shaded band is the day's tolerance.")
        if self._settlement.is_monthly:
            legend += " " + _("Under monthly balancing only the month's total is judged.")
        elif self._in_excess:
            legend += " " + _("Red days passed it.")
        svg = imbalance_svg(self._terms.balancing, self._days, self._in_excess, title)
        return Chart(title, svg, legend)

    def days(self) -> paper.Table:
        headers = (_("Day"), _("Nominated"), _("Delivered"), _("Less UFG"), _("Consumed"))
        rows = [
            (
                wording.day(day.date),
                grouped(self._nominated[day.date]) if day.date in self._nominated else "",
                *map(grouped, (day.delivered, day.net, day.consumed, day.imbalance)),
                f"{round_to(day.imbalance * 100 / day.consumed, 1)}%" if day.consumed else "",
                ", ".join(self._notes(day)),
            )
            for day in self._days
        ]
        names = ("delivered", "net", "consumed", "imbalance")
        sums = (grouped(sum((getattr(day, name) for day in self._days), ZERO)) for name in names)
        return paper.Table(
            (*headers, _("Imbalance"), _("Of use"), _("Note")),
            rows,
            figures=tuple(range(1, 7)),
            total=(_("Month"), "", *sums, "", ""),
        )

    @cached_property
    def _nominated(self) -> dict[date, Decimal]:
        found: dict[date, Decimal] = {}
        for each in agreements().filter(pk__in=[m.agreement for m in self._month.members]):
            for (day, kind), value in figures_of(each, month_of(self._month.start)).items():
                if kind == Figure.NOMINATED:
                    found[day] = found.get(day, ZERO) + value
        return found

    def _notes(self, day: Total) -> Iterator[str]:
        if day.date in self._in_excess:
            yield _("Surplus") if day.imbalance > 0 else _("Shortfall")
        if day.date in self._month.waived:
            yield _("Waived")
        if day.penalty:
            yield _("Penalty %(rate)s") % {"rate": format_rate(day.penalty)}
        if any(i.start_date <= day.date < (i.end_date or date.max) for i in self._interruptions):
            yield _("Interrupted")
        capacity = self._agreement.capacity
        if capacity and not self._settlement.group_id and day.net > capacity:
            yield _("Over capacity")


def statement_pdf(settlement: Settlement) -> bytes:
    statement, account = Statement(settlement), settlement.agreement.account
    charges = statement.charges() or paper.Paragraph(_("Nothing was charged or bought."))
    *movements, carried = statement.summary().items()
    letter = paper.Letter(
        sender=wording.sender_of(account.utility),
        addressee=[account.customer.name, *paper.address_lines(account.mailing_address)],
        reference=[
            (_("Date"), wording.day(settlement.date)),
            (_("Account number"), account.number),
            *statement.particulars().items(),
        ],
        title=_("Imbalance statement for %(month)s") % {"month": f"{settlement.month:%B %Y}"},
        blocks=[
            *(paper.Box("", remark) for remark in statement.remarks()),
            paper.Table((_("Your gas"), _("Quantity")), movements, figures=(1,), total=carried),
            charges,
            paper.Paragraph(_("This is not a bill. Charges and credits go to your gas account.")),
        ],
    )
    content = {"letter": letter, "chart": statement.chart(), "days": statement.days()}
    return paper.typeset("supply/imbalance_statement.typ", content, title=letter.title)
