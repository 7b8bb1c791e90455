from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from common import commands
from gasworks.backups.operations import back_up, describe


class Command(commands.Command):
    help = "Write the database, uploads, translations and keys to one file, while the site runs."
    # One that awaits an upgrade is just the one to back up.
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        commands.require_database_file()
        manifest = back_up(file, now=timezone.now())
        self.stderr.write(f"Backed up {describe(manifest)}")
        self.stderr.write(f"{file} holds the keys too, so it is as secret as the installation.")
