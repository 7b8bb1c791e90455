from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from common import commands
from common.refusals import Refusal
from common.tables import write_csv
from common.tables.sheets import write_xlsx
from gasworks.catalogue import LOADERS
from gasworks.first_day.blanks import STARTER_BOOK, blank_table, blank_workbook
from gasworks.first_day.progress import adopted_utilities
from tariffs.book import read_source
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Write the starter tariff book, or an empty table for `load`, to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=["book", *LOADERS])
        parser.add_argument("--utility", help="the book that it is for, if not all those in use")
        parser.add_argument("--xlsx", type=Path, metavar="FILE", help="make this workbook instead")

    def execute(self, *args: Any, **options: Any) -> Any:
        self.needs_database = options["kind"] != "book"
        return super().execute(*args, **options)

    def handle(
        self, *args: Any, kind: str, utility: str | None, xlsx: Path | None, **options: Any
    ) -> None:
        if kind == "book":
            if utility or xlsx:
                raise Refusal("--utility and --xlsx do not apply to the starter book.")
            self.stdout.write(read_source(STARTER_BOOK))
            return
        utilities = [Utilities().named(utility)] if utility else list(adopted_utilities())
        if xlsx:
            # Never over a file that is there, which somebody may have filled in.
            with xlsx.open("xb") as file:
                write_xlsx(file, blank_workbook(kind, utilities))
        else:
            write_csv(self.stdout, blank_table(kind, utilities).headers, ())
