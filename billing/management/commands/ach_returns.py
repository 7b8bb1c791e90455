from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from billing.operations.debits.responses import LARGEST_FILE, summary_of, take_responses
from common import commands


class Command(commands.Command):
    help = "Read the bank's NACHA file of returns and changes."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with file.open("rb") as opened:
            content = opened.read(LARGEST_FILE + 1)
        results = take_responses(
            content, name=file.name, actor=self.actor, now=timezone.now(), reason=self.reason
        )
        self.stdout.write(summary_of(results))
