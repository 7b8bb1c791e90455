from typing import Any

from common import commands
from common.db.snapshots import snapshot
from common.refusals import Refusal
from gasworks.catalogue import AUDITS


class Command(commands.Command):
    help = "Prove the books, and fail on any difference."

    def handle(self, *args: Any, **options: Any) -> None:
        differences = 0
        with snapshot():
            for name, check in AUDITS.items():
                found = 0
                for difference in check():
                    found += 1
                    self.stdout.write(f"  {difference}")
                self.stdout.write(f"{name}: {f'{found} wrong' if found else 'ok'}")
                differences += found
        if differences:
            raise Refusal(f"The books do not balance. Differences: {differences}.")
