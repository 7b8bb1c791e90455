from typing import Any

from common import commands
from common.refusals import Refusal
from gasworks.audit import audit_books


class Command(commands.Command):
    help = "Prove the books, and fail on any difference."

    def handle(self, *args: Any, **options: Any) -> None:
        differences = audit_books(
            actor=self.actor,
            on_difference=lambda difference: self.stdout.write(f"  {difference}"),
            on_check=self._report,
        )
        if differences:
            raise Refusal(f"The books do not balance. Differences: {differences}.")

    def _report(self, check: str, found: int) -> None:
        self.stdout.write(f"{check}: {f'{found} wrong' if found else 'ok'}")
