from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.documents.lockbox import summary_of
from billing.operations.lockbox import load_lockbox
from billing.rules.lockbox_files import MOST_BYTES
from common import commands
from common.money import format_money
from tariffs.queries import Utilities, latest_today


class Command(commands.Command):
    help = "Load a bank's BAI lockbox file: all of it, or nothing. No check is credited twice."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="check it and change nothing")
        parser.add_argument("--utility", help="whose lockbox it is, where that cannot be told")

    def handle(
        self, *args: Any, file: Path, dry_run: bool, utility: str | None, **options: Any
    ) -> None:
        with file.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
        report = load_lockbox(
            content,
            name=file.name,
            utility=Utilities().named(utility) if utility else None,
            dry_run=dry_run,
            actor=self.actor,
            reason=self.reason,
            today=latest_today(),
        )
        for note in report.notes:
            self.stderr.write(f"Note: {note}")
        for each in report.waiting:
            check = f"check {each.reference or 'with no number'} from {each.payer or 'someone'}"
            self.stderr.write(f"Suspense: {format_money(each.waiting)}, {check}. {each.query}")
        for line in summary_of(report):
            self.stdout.write(line)
        if dry_run:
            self.stdout.write("Nothing was changed.")
