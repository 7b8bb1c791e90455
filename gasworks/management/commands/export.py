from argparse import ArgumentParser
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
        with snapshot():
            write_csv(self.stdout, export.headers, export.rows())
