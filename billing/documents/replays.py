"""A replay's results as tables, which the page and its downloads share."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from billing.models import Replay, ReplayedBill
from billing.queries import replays as queries
from billing.queries.replays import Figures, Ladder
from billing.rules.typical_bills import MONTH_DAYS, Rung
from common.numbers import grouped, plain
from common.tables.sheets import Sheet
from tariffs.book import Category
from tariffs.documents import choice_label, option_label
from tariffs.rules.browsing import added_parts

FIGURES = ("As billed>", "Present>", "Proposed>", "Change>", "Percent>")
RUNG = ("Present bill>", "Proposed bill>", "Change>", "Percent>")
_OTHERS_MONEY = {Category.TAX: "Tax", Category.SUPPLIER: "Suppliers' charges"}
_OWN_MONEY = [each for each in Category if each not in _OTHERS_MONEY]

Cells = tuple[Decimal | None, ...]


def cells(figures: Figures) -> Cells:
    return (*figures, figures.change, figures.percent)


def rung_cells(rung: Rung) -> Cells:
    return cells(Figures(rung.present, rung.present, rung.proposed))[1:]


def own_revenue(replay: Replay, *by: str) -> dict[tuple[str, ...], Figures]:
    return queries.revenue_by(replay, *by, category__in=_OWN_MONEY)


def others_money(replay: Replay) -> dict[str, Figures]:
    found = queries.revenue_by(replay, "category", category__in=_OTHERS_MONEY)
    return {_OTHERS_MONEY[Category(category)]: each for (category,), each in found.items()}


def basis(replay: Replay) -> str:
    bills = f"Bills of {replay.first_date} to {replay.last_date}"
    if replay.rates_date:
        return f"{bills}, priced under each book at its rates of {replay.rates_date}."
    return f"{bills}, priced under each book at the rates of their own dates."


def inputs_used(ladder: Ladder) -> str:
    book, stated = ladder.bill.edition.tariff.book, []
    for name, value in (added_parts(book, ladder.part.inputs) | dict(ladder.part.inputs)).items():
        if isinstance(value, Decimal):
            words = f"{grouped(value)} {book.inputs[name].unit}".strip()
        else:
            words = option_label(value)
        stated.append(f"{choice_label(book, name)}: {words}")
    inputs = f"Inputs as billed on {ladder.bill.priced_on}. {'; '.join(stated)}." if stated else ""
    return f"A month of {MONTH_DAYS} days, with tax. {inputs} {ladder.problem}".strip()


def sheets(replay: Replay) -> dict[str, Sheet]:
    """By the name of their CSV files. Nothing is read until a sheet's rows are."""
    bill = ("Bill", "Account", "Date")
    return {
        "typical-bills": Sheet(
            "Typical bills",
            (
                *("Schedule", "Class", "Season", "Percentile>", "Usage>", "Unit"),
                *(*RUNG, "Rates as of", "Basis"),
            ),
            lambda: _typical_rows(replay),
        ),
        "revenue": Sheet(
            "Revenue",
            ("Class", "Schedule", "Category", *FIGURES),
            lambda: _with_figures(
                queries.revenue_by(replay, "customer_class", "schedule", "category")
            ),
        ),
        "customers": Sheet(
            "Customers",
            ("Account", "Name", "Class", "Bills>", *FIGURES),
            lambda: ((*row[1:-1], *cells(row.figures)) for row in queries.account_results(replay)),
        ),
        "bills": Sheet("Bills", (*bill, *FIGURES), lambda: _bill_rows(replay)),
        "not-priced": Sheet(
            "Bills not priced",
            (*bill, "As billed>", "Reason"),
            lambda: _of_bills(queries.unpriced_bills(replay), "problem"),
        ),
    }


def cover_sheet(replay: Replay) -> Sheet:
    rows = [
        ("Draft", f"{replay.draft}: {replay.draft.reason}"),
        ("Compared with", str(replay.draft.base)),
        ("Basis", basis(replay)),
        ("Currency", replay.draft.tariff.book.currency),
        ("Bills not priced", queries.unpriced_bills(replay).count()),
    ]
    return Sheet("About", (str(replay), ""), lambda: rows)


def _with_figures(groups: Mapping[tuple[str, ...], Figures]) -> list[Sequence[object]]:
    return [(*key, *cells(figures)) for key, figures in groups.items()]


def _of_bills(results: QuerySet[ReplayedBill], *more: str) -> Iterator[tuple[Any, ...]]:
    names = ("bill", "bill__account_number", "bill__date", "bill__total", *more)
    return results.order_by("bill").values_list(*names).iterator()


def _bill_rows(replay: Replay) -> Iterator[Sequence[object]]:
    for row in _of_bills(queries.priced_bills(replay), "present", "proposed"):
        yield (*row[:3], *cells(Figures(*row[3:])))


def _typical_rows(replay: Replay) -> Iterator[Sequence[object]]:
    day = queries.typical_rates_date(replay)
    for ladder in queries.typical_bills(replay):
        whose, notes = (ladder.part.schedule, ladder.customer_class), (day, inputs_used(ladder))
        for rung in ladder.rungs:
            level = (rung.season, rung.percentile, Decimal(plain(rung.usage)), ladder.unit.label)
            yield (*whose, *level, *rung_cells(rung), *notes)
        if ladder.problem:
            yield (*whose, *[None] * 8, *notes)
