from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command

from common import commands
from gasworks.backups.operations import describe, restore


class Command(commands.Command):
    help = "Fill an empty installation from a backup, upgrade it, and prove the books."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest = restore(file, actor=self.actor)
        self.stderr.write(f"Restored {describe(manifest)} Every count agrees. Now the audit.")
        call_command("audit", stdout=self.stdout, stderr=self.stderr)
