from argparse import ArgumentParser
from typing import Any

from billing import tasks
from billing.models import BillRun, Replay
from common import commands
from common.changes import Subject
from common.refusals import Refusal


class Command(commands.Command):
    help = "Finish a bill run or a replay that is part done."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=("run", "replay"))
        parser.add_argument("number", type=int, help="as on its page")

    def handle(self, *args: Any, **options: Any) -> None:
        kind, number = options["kind"], options["number"]
        rows = BillRun.objects if kind == "run" else Replay.objects
        if (work := rows.filter(pk=number).first()) is None:
            raise Refusal(f"There is no {kind} {number}.")
        if not work.is_finished:
            self.log("Resume", "To its end.", Subject.of(work))
            with self.progress("Working") as on_progress:
                if isinstance(work, BillRun):
                    tasks.finish(work, on_progress)
                else:
                    tasks.finish_replay(work, on_progress)
        self.stdout.write(f"{work} is finished.")
