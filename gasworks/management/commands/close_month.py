from argparse import ArgumentParser
from typing import Any

from common import commands
from common.periods import to_month
from gasworks.month_end import check_and_close
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Close a utility's month, so that nothing more is booked in it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("month", help="such as 2030-01")
        parser.add_argument("--utility", required=True, help="the name of its book")
        parser.add_argument("--reason", default="Month end", help="kept with the close")

    def handle(self, *args: Any, month: str, utility: str, reason: str, **options: Any) -> None:
        days, whose = to_month(month, "The month"), Utilities().named(utility)
        closed = check_and_close(whose, days, reason=reason, actor=self.actor, today=whose.today())
        self.stdout.write(f"Closed {closed}. The first open day is {closed.end_date}.")
