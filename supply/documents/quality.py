"""The notice of a lab test, and the compliance report."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from billing.documents.wording import day, sender_of
from common.numbers import grouped
from common.paper import Block, Box, Bullets, Cell, Details, Heading, Letter, Paragraph, Table
from common.periods import Period
from orders.documents.wording import Wording
from supply.models import LabTest, ReceiptPoint
from supply.queries.quality.results import Tally, daily_tallies, tallies
from supply.queries.quality.specifications import specification_on
from supply.queries.quality.testing import Standing, parameter_names, standing_of
from supply.rules.quality import Parameter
from supply.rules.quality.schedule import Frequency, Owed, State

STATES = {
    State.PASS: "Pass",
    State.FAIL: "Fail",
    State.INCONCLUSIVE: "Inconclusive",
    State.MISSING: "No current test",
    State.REMEDIED: "Remedied",
}


def notice_of_test(test: LabTest, parameters: Sequence[str]) -> Wording:
    return f"Notice of a gas quality test at {test.point}", [
        Box(f"On {day(test.date)} we will take samples of your gas at {test.point}"),
        Paragraph("A laboratory will test them, at your expense, for:"),
        Bullets(parameters),
    ]


def notice_of_cancellation(test: LabTest) -> Wording:
    return f"The gas quality test at {test.point} is cancelled", [
        Box(f"We will not take the samples that were booked for {day(test.date)}"),
        Paragraph("We will give you notice of any new date."),
    ]


def limit_of(parameter: Parameter) -> str:
    if parameter.limit:
        return f"{parameter.limit} {parameter.unit}".rstrip()
    return "by the lab's finding" if parameter.qualitative else "no limit"


def frequency_of(owed: Owed) -> str:
    passed = f", {owed.passes} passed" if owed.frequency is Frequency.MONTHLY else ""
    return owed.frequency.capitalize() + passed


def headline(standing: Standing) -> tuple[str, str]:
    """The worst that is true of a point, and of which parameters."""
    findings = {
        "Off specification": standing.failing,
        "Test overdue": standing.overdue,
        "Being retested": standing.retesting,
        "Not fully tested": standing.unproven,
    }
    worst = next((title for title, owed in findings.items() if owed), None)
    return (worst, parameter_names(findings[worst])) if worst else ("Within specification", "")


def compliance_report(point: ReceiptPoint, period: Period, today: date) -> Letter:
    return Letter(
        sender=sender_of(point.utility),
        title=f"Gas quality compliance report: {point}",
        reference=[("Printed", day(today))],
        blocks=list(_report(point, period)),
    )


def _report(point: ReceiptPoint, period: Period) -> Iterator[Block]:
    last_day = period.end - timedelta(days=1)
    specification = specification_on(point, last_day)
    standing, totals = standing_of(point, last_day), tallies(point, period)
    name_of = {code: each.name for code, each in specification.parameters.items()}
    yield Details(
        {
            "Deliverer": point.deliverer.name,
            "Origin of gas": specification.terms.origins[point.origin],
            "Period": f"{day(period.start)} through {day(last_day)}",
            "Specification": specification.terms.source,
        }
    )
    title, parameters = headline(standing)
    yield Box(f"{title} on {day(last_day)}.", parameters and f"{parameters}.")
    yield Heading("Results")
    owed = {each.parameter.code: each for each in standing.owed}
    yield Table(
        ("Parameter and limit", "Results", "Failed", "Range", "Standing"),
        [
            (
                Cell(parameter.name, limit_of(parameter)),
                *_figures(totals.get(code)),
                _standing(owed[code]) if code in owed else "Not required",
            )
            for code, parameter in specification.parameters.items()
            if code in owed or (code in totals and limit_of(parameter) != "no limit")
        ],
        figures=(1, 2, 3),
    )
    yield Paragraph("Ranges are in the limit's unit. A result such as <0.01 counts at its bound.")
    yield from _section(
        "Days off specification",
        ("Parameter", "Date", "Results", "Failed", "Range"),
        [
            (name_of.get(code, code), day(each.first), *_figures(each))
            for code, days in daily_tallies(point, period).items()
            for each in days
            if each.failures
        ],
        figures=(2, 3, 4),
    )
    yield from _section(
        "Lab tests owed",
        ("Parameters", "Due"),
        [
            (parameter_names(tests), Cell(day(due), "Overdue" if due < last_day else ""))
            for due, tests in standing.by_due_date().items()
        ],
    )
    remedies = point.remedies.filter(date__range=(period.start, last_day)).order_by("date")
    yield from _section(
        "Remedies accepted",
        ("Parameter and evidence", "Date"),
        [(Cell(name_of.get(r.parameter, r.parameter), r.evidence), day(r.date)) for r in remedies],
    )
    voided = point.results.filter(void=True, derived=False, date__range=(period.start, last_day))
    yield from _section(
        "Results voided, and left out above",
        ("Result and reason", "Reported"),
        [(Cell(str(each), each.void_reason), each.reported) for each in voided.order_by("pk")],
    )


def _section(
    title: str,
    headers: Sequence[str],
    rows: Sequence[Sequence[str | Cell]],
    figures: Sequence[int] = (),
) -> Iterator[Block]:
    if rows:
        yield Heading(title)
        yield Table(headers, rows, figures)


def _figures(tally: Tally | None) -> tuple[str, str, str]:
    if tally is None:
        return "0", "", ""
    ends = (grouped(end) for end in (tally.low, tally.high) if end is not None)
    return f"{tally.results:,}", f"{tally.failures:,}", " to ".join(dict.fromkeys(ends))


def _standing(owed: Owed) -> Cell:
    return Cell(STATES[owed.state], frequency_of(owed))
