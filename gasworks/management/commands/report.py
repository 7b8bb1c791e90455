from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from common import commands
from common.db.snapshots import snapshot
from common.exports import write_export
from common.refusals import Refusal
from common.tables.sheets import write_xlsx
from gasworks.reports.base import Report
from gasworks.reports.catalogue import BY_SLUG
from gasworks.reports.workbook import all_sheets, notes
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Write a table of a report as CSV to standard output, or all of them as a workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", choices=list(BY_SLUG))
        parser.add_argument("--utility", required=True, help="The name of its book.")
        parser.add_argument("--from", dest="first", type=commands.iso_date, metavar="DATE")
        parser.add_argument(
            "--to", dest="last", type=commands.iso_date, metavar="DATE", help="Inclusive."
        )
        output = parser.add_mutually_exclusive_group()
        output.add_argument("--table", help="Which table to write. The first, unless given.")
        output.add_argument("--xlsx", type=Path, metavar="FILE", help="In place of the CSV.")

    def handle(
        self,
        *args: Any,
        slug: str,
        utility: str,
        first: date | None,
        last: date | None,
        table: str | None,
        xlsx: Path | None,
        **options: Any,
    ) -> None:
        report = BY_SLUG[slug].of_days(Utilities().named(utility), first, last)
        self.stderr.write(f"{report.title}: {report.utility.name}, {report.days}.")
        with snapshot():
            if xlsx:
                with xlsx.open("wb") as file:
                    write_xlsx(file, all_sheets(report))
            else:
                self._write_table(report, table)
            self._prove(report)

    def _write_table(self, report: Report, name: str | None) -> None:
        sheets = list(report.sheets())
        sheet = report.sheet(name) if name else sheets[0]
        write_export(self.stdout, sheet.plain_headers(), sheet.rows)
        if sheets[1:] and not name:
            self.stderr.write(f"--table gives the others: {', '.join(s.slug for s in sheets[1:])}.")

    def _prove(self, report: Report) -> None:
        for note in notes(report):
            self.stderr.write(note)
        ties = list(report.ties())
        for tie in ties:
            self.stderr.write(f"{tie.verdict}: {tie.label}, {tie.reported} against {tie.ledger}.")
        if any(tie.difference for tie in ties):
            raise Refusal("The report does not tie to the ledger. Run `gasworks audit` to see why.")
