from argparse import ArgumentParser
from datetime import date
from functools import partial
from typing import Any

from common import commands
from common.db.snapshots import snapshot
from common.exports import write_export
from common.refusals import Refusal
from gasworks.catalogue import EXPORTS


class Command(commands.Command):
    help = "Write a table as CSV to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        dated = ", ".join(kind for kind, export in EXPORTS.items() if export.rows_on)
        parser.add_argument("kind", choices=list(EXPORTS))
        parser.add_argument(
            "--date", type=commands.iso_date, help=f"As it stood at the end of this day: {dated}."
        )

    def handle(self, *args: Any, kind: str, date: date | None, **options: Any) -> None:
        export = EXPORTS[kind]
        rows = export.rows
        if date:
            if export.rows_on is None:
                raise Refusal(f"--date does not apply to {kind}.")
            rows = partial(export.rows_on, date)
        with snapshot():
            write_export(self.stdout, export.headers, rows)
