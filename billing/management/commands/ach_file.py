from argparse import ArgumentParser
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.template.defaultfilters import pluralize
from django.utils import timezone

from billing.models import DebitFile
from billing.operations.debits.filing import content_of, make_debit_file, note_fetched
from common import commands
from common.changes import Subject, describe_file
from common.money import format_money
from common.refusals import Refusal
from tariffs.models import Utility
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Write a NACHA file of the bank debits that are ready, for each utility that has any."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, help="where to put the files")
        which = parser.add_mutually_exclusive_group()
        which.add_argument("--utility", help="only this book's debits")
        which.add_argument("--again", type=int, metavar="N", help="write file N once more")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        if not folder.is_dir():
            raise Refusal(f"{folder} is not a folder.")
        if (again := options["again"]) is not None:
            if not (file := DebitFile.objects.filter(pk=again).first()):
                raise Refusal(f"There is no ACH file {again}.")
            self._write(file, folder)
            return
        set_up = list(Utility.objects.exclude(originator=None))
        if not (
            chosen := [Utilities().named(options["utility"])] if options["utility"] else set_up
        ):
            raise Refusal("Bank debit is not set up. See Payments, Bank debit settings.")
        for utility in chosen:
            make_debit_file(utility, actor=self.actor, now=timezone.now())
            # With any that an earlier run made and could not write.
            waiting = list(utility.debit_files.filter(fetched_at=None).order_by("pk"))
            for file in waiting:
                self._write(file, folder)
            if not waiting:
                self.stderr.write(f"{utility} has no debits ready.")

    def _write(self, file: DebitFile, folder: Path) -> None:
        """Only its owner can read it, and it has no name that is sent until it is whole."""
        path, content = folder / str(file), content_of(file)
        with NamedTemporaryFile(dir=folder, suffix=".part", delete=False) as partial:
            partial.write(content)
        Path(partial.name).replace(path)
        note_fetched(file, actor=self.actor, now=timezone.now())
        self.log("Write an ACH file", describe_file(path.name, content), Subject.of(file))
        self.stdout.write(str(path))
        self.stderr.write(
            f"File {file.pk}: {file.count} debit{pluralize(file.count)}, "
            f"{format_money(file.total)} in all, effective {file.effective_date}."
        )
