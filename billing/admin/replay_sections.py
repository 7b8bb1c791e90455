"""The page of a finished replay."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from django.db.models import Count, Sum
from django.utils.html import format_html

from accounts.models import Account
from billing.documents import replays as tables
from billing.models import Replay
from billing.queries import replays as queries
from billing.queries.replays import Figures
from billing.rules.distributions import Band, histogram
from common.charts import Bar, BarChart
from common.money import format_money
from common.numbers import ZERO, grouped
from common.staff.downloads import sheet_grid
from common.staff.sections import Grid, Included, Notice, Section, chart, link, money, unbroken
from tariffs.admin.drafts import changes_in
from tariffs.rules.changes import dated_changes


def result_sections(replay: Replay, *, links_accounts: bool) -> Iterator[Section]:
    by_class = {
        kind.capitalize(): figures
        for (kind,), figures in tables.own_revenue(replay, "customer_class").items()
    }
    revenue = queries.added_up(list(by_class.values()))
    by_change = queries.bills_by_change(replay)
    yield _headline(replay, revenue, by_change)
    yield from _warnings(replay)
    yield _revenue(by_class, revenue, tables.others_money(replay))
    if any(by_change):
        yield _histogram("percent", "%", queries.bills_by_percent(replay))
        yield _histogram("amount", replay.draft.tariff.book.currency, by_change)
        yield from _most_affected(replay, links_accounts)
    yield from _typical_bills(replay)
    by_schedule = tables.own_revenue(replay, "schedule", "customer_class")
    rows = [(*key, *_shown(tables.cells(each))) for key, each in by_schedule.items()]
    yield Grid("Revenue by schedule", ("Schedule", "Class", *tables.FIGURES), rows)
    yield from changes_in(replay.draft)
    yield replace(sheet_grid(tables.sheets(replay)["not-priced"]), empty="")


def _headline(replay: Replay, revenue: Figures, by_change: Mapping[Decimal, int]) -> Included:
    def bills(test: Callable[[Decimal], bool]) -> str:
        return f"{sum(count for change, count in by_change.items() if test(change)):,}"

    currency = replay.draft.tariff.book.currency
    down, same = bills(lambda change: change < 0), bills(lambda change: not change)
    tiles = [
        (
            "Change in revenue",
            _signed(revenue.change),
            f"{_percent(revenue.percent)} over twelve months",
        ),
        ("At present rates", format_money(revenue.present), f"{currency}, before tax"),
        ("At proposed rates", format_money(revenue.proposed), f"{currency}, before tax"),
        ("Bills that rise", bills(lambda change: change > 0), f"{down} fall, {same} stay the same"),
    ]
    context = {"replay": replay, "basis": tables.basis(replay), "tiles": tiles}
    return Included("billing/replay_headline.html", context)


def _warnings(replay: Replay) -> Iterator[Notice]:
    unpriced = queries.unpriced_bills(replay).aggregate(count=Count("pk"), sum=Sum("bill__total"))
    if unpriced["count"]:
        yield Notice(
            f"Bills that could not be priced: {unpriced['count']:,}, billed at "
            f"{format_money(unpriced['sum'])}. They are in no figure here, and are listed below.",
            "bad",
        )
    day = replay.rates_date
    missed = [
        f"{each.name}, from {each.first}"
        for each in dated_changes(*replay.books)
        if each.prices_bills
        and (each.first > (day or replay.last_date) or each.last < (day or replay.first_date))
    ]
    if missed:
        text = "These changes are for other days. Replay the draft as of those to see them."
        yield Notice(text, "warning", missed)


def _revenue(by_class: dict[str, Figures], revenue: Figures, others: dict[str, Figures]) -> Grid:
    def rows(groups: Mapping[str, Figures]) -> list[Sequence[str]]:
        return [(name, *_shown(tables.cells(each))) for name, each in groups.items()]

    def total(name: str, figures: Figures) -> Sequence[str]:
        return [format_html("<strong>{}</strong>", cell) for cell in rows({name: figures})[0]]

    lines = [*rows(by_class), total("Revenue", revenue), *rows(others)]
    if others:
        lines.append(total("Customers' bills", queries.added_up([revenue, *others.values()])))
    return Grid("Revenue by class", ("Class", *tables.FIGURES), lines)


def _histogram(measure: str, unit: str, counts: Mapping[Decimal, int]) -> Included:
    bars = [
        Bar(_label(band), Decimal(band.size), "hollow" if band.is_no_change else "solid")
        for band in histogram(counts)
    ]
    title, legend = f"Bill changes by {measure}", f"The change in a bill, with tax, in {unit}."
    return chart(BarChart(title, "bills", bars, legend, axis=f"Change, {unit}"))


def _label(band: Band) -> str:
    low, high = grouped(band.low or ZERO), grouped(band.high or ZERO)
    if band.low is None:
        return f"Under {high}"
    if band.high is None:
        return f"Over {low}"
    return "No change" if band.is_no_change else f"{low} to {high}"


def _most_affected(replay: Replay, links_accounts: bool) -> Iterator[Grid]:
    for (sign, measure), accounts in queries.most_affected(replay).items():
        rows = [
            (
                link(Account(pk=each.key), each.number) if links_accounts else each.number,
                *(each.name, each.customer_class.capitalize(), each.bills),
                *_shown(tables.cells(each.figures)),
            )
            for each in accounts
        ]
        way, by = "rises" if sign > 0 else "falls", "sum" if measure == "change" else measure
        title = f"Most affected customers: {way}, by {by}"
        yield Grid(title, ("Account", "Name", "Class", "Bills>", *tables.FIGURES), rows)


def _typical_bills(replay: Replay) -> Iterator[Included]:
    day = queries.typical_rates_date(replay)
    for ladder in queries.typical_bills(replay):
        rows = [
            (
                f"{grouped(rung.usage)} {ladder.unit.label} {rung.season and f'({rung.season})'}",
                f"{rung.percentile}th",
                *_shown(tables.rung_cells(rung)),
            )
            for rung in ladder.rungs
        ]
        title = f"Typical bills: {ladder.part.title}, {ladder.customer_class}"
        grid = Grid(title, ("Use in a month", "Percentile>", *tables.RUNG), rows, "No figures.")
        note = f"Rates of {day}. {tables.inputs_used(ladder)}"
        yield Included("billing/replay_ladder.html", {"grid": grid, "note": note})


def _shown(cells: tables.Cells) -> list[str]:
    *amounts, change, percent = cells
    return [*map(money, amounts), unbroken(_signed(change or ZERO)), _percent(percent)]


def _signed(amount: Decimal) -> str:
    return ("+" if amount > 0 else "") + format_money(amount)


def _percent(percent: Decimal | None) -> str:
    if percent is None:
        return ""
    return f"{percent:+,}%" if percent else "0.00%"
