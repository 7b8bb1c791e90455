from argparse import ArgumentParser
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.template.defaultfilters import pluralize

from billing.documents import printing
from billing.models import BillRun
from common import commands
from common.refusals import Refusal
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Write the paper bills of a run or a date to one PDF."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the PDF to write")
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("--run", type=int, help="the run's number")
        which.add_argument("--date", type=commands.iso_date, help="the bill date")
        parser.add_argument(
            "--outside-runs", action="store_true", help="only bills that no run issued"
        )
        parser.add_argument("--utility", help="only this book's accounts")
        parser.add_argument("--two-sided", action="store_true", help="leave backs blank as needed")

    def handle(self, *args: Any, **options: Any) -> None:
        utility = Utilities().named(options["utility"]) if options["utility"] else None
        if options["date"]:
            bills = printing.of_day(options["date"], outside_runs=options["outside_runs"])
        elif options["outside_runs"]:
            raise Refusal("--outside-runs goes with --date.")
        elif run := BillRun.objects.filter(pk=options["run"]).first():
            bills = printing.of_run(run)
        else:
            raise Refusal(f"There is no run {options['run']}.")
        if utility:
            bills = bills.filter(account__utility=utility)
        keys = printing.in_print_order(bills)
        for warning in printing.missing_details(bills):
            self.stderr.write(warning)
        with self.progress("Printing") as on_progress:
            pieces = printing.print_file(
                keys, two_sided=options["two_sided"], on_progress=on_progress
            )
            _write_whole(options["file"], pieces)
        self.stdout.write(f"Wrote {len(keys)} bill{pluralize(len(keys))} to {options['file']}.")


def _write_whole(path: Path, pieces: Iterable[bytes]) -> None:
    """Under another name until it is complete, so that half a file is never mailed."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder. Name the PDF to write.")
    partial = path.with_name(f"{path.name}.part")
    try:
        with partial.open("wb") as file:
            file.writelines(pieces)
        partial.replace(path)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
