"""A report as the sheets of one workbook."""

from collections.abc import Iterator

from common.staff.sections import Notice
from common.tables.sheets import Sheet
from gasworks.reports.base import Report

TIE_HEADERS = ("Figure", "Report>", "Ledger>", "Difference>", "Result")


def all_sheets(report: Report) -> Iterator[Sheet]:
    """Its tables, their proof, and what they are of."""
    yield from report.sheets()
    if ties := [(*tie, tie.difference, tie.verdict) for tie in report.ties()]:
        yield Sheet("Ties to the ledger", TIE_HEADERS, lambda: ties)
    about = [
        ("Utility", report.utility.name),
        ("Currency", report.utility.currency),
        ("Days", report.days),
        ("Shows", report.explanation),
        *(("Note", note) for note in notes(report)),
    ]
    yield Sheet("About", ("Report", report.title), lambda: about)


def notes(report: Report) -> Iterator[str]:
    for remark in report.remarks():
        if isinstance(remark, Notice):
            yield from (remark.text, *remark.points)
