from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from common import commands
from common.loading import LoadOptions, load_table, log_load
from common.refusals import Refusal
from common.tables import DateOrder
from gasworks.catalogue import GIVEN, LOADERS, purpose_of
from tariffs.book import read_source
from tariffs.operations.books import install_book

_FOR_TABLES = ("skip_bad", "date_order", "decimal_mark", "encoding", "sheet")


class Command(commands.Command):
    help = "Load a table or a tariff book: all of it, or nothing with every bad row named."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=["book", *LOADERS])
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="check it and change nothing")
        parser.add_argument("--skip-bad", action="store_true", help="load the good rows anyway")
        for name in GIVEN:
            parser.add_argument(f"--{name}", default="", help=purpose_of(name, LOADERS))
        parser.add_argument(
            "--date-order",
            choices=[order.value for order in DateOrder],
            help="if it is not the utility's setting",
        )
        parser.add_argument(
            "--decimal-mark", choices=[".", ","], metavar="MARK", help="a point or a comma"
        )
        parser.add_argument("--encoding", help="if it is not UTF-8, UTF-16 or cp1252")
        parser.add_argument("--sheet", help="the workbook's sheet")

    def handle(self, *args: Any, kind: str, file: Path, **options: Any) -> None:
        if kind == "book":
            if stray := [name for name in (*GIVEN, *_FOR_TABLES) if options[name]]:
                raise Refusal(f"--{stray[0].replace('_', '-')} does not apply to a book.")
            self._load_book(file, options["dry_run"])
            return
        loader = LOADERS[kind](
            LoadOptions(
                actor=self.actor,
                reason=self.reason,
                dry_run=options["dry_run"],
                given={name: value for name in GIVEN if (value := options[name].strip())},
                **{name: options[name] for name in _FOR_TABLES},
            )
        )
        report = load_table(
            loader, file, on_bad_row=lambda row, why: self.stderr.write(f"Row {row}: {why}")
        )
        for note in report.notes:
            self.stderr.write(f"Note: {note}")
        if report.bad and not options["skip_bad"]:
            raise Refusal(f"{report.summary} Mend the bad rows, or give --skip-bad.")
        self.stdout.write(report.summary)

    @transaction.atomic
    def _load_book(self, file: Path, dry_run: bool) -> None:
        edition, is_new = install_book(read_source(file), actor=self.actor)
        if not is_new:
            self.stdout.write(f"This is {edition}, which is installed already.")
        else:
            options = LoadOptions(actor=self.actor, reason=self.reason)
            log_load("book", file, options, f"Installed {edition}.")
            self.stdout.write(f"{'Would install' if dry_run else 'Installed'} {edition}.")
        transaction.set_rollback(dry_run)
