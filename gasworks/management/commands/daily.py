from argparse import ArgumentParser
from typing import Any

from common import commands
from gasworks.daily import run_daily


class Command(commands.Command):
    help = "Do everything, other than billing, that is due by the date."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=commands.iso_date)

    def handle(self, *args: Any, **options: Any) -> None:
        done = +run_daily(lambda _: options["date"], actor=self.actor, reason=self.reason)
        for name, count in done.items():
            self.stdout.write(f"{name}: {count}")
        if not done:
            self.stdout.write("Nothing was due.")
