from argparse import ArgumentParser
from contextlib import closing
from typing import Any

from common import commands
from common.db.snapshots import snapshot
from common.tables import write_csv
from gasworks.catalogue import EXPORTS


class Command(commands.Command):
    help = "Write a table as CSV to standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(EXPORTS))

    def handle(self, *args: Any, kind: str, **options: Any) -> None:
        export = EXPORTS[kind]
        # Closed here, so that a reader who leaves early does not strand an open cursor.
        with snapshot(), closing(row for row in export.rows()) as rows:
            write_csv(self.stdout, export.headers, rows)
