"""What every management command shares: plain refusals, and a database that is ready."""

import getpass
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, InterfaceError, OperationalError, connection
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from common.asides import listening
from common.changes import Subject, log_change
from common.db.schema import is_behind
from common.refusals import Refusal


class Command(BaseCommand):
    requires_system_checks = ()
    needs_database = True
    makes_changes = False
    """If so it takes `--reason`, for the log of changes."""
    reason = ""
    _is_from_shell = False

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if self.makes_changes:
            parser.add_argument("--reason", default="", help="why, for the log of changes")
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        self.stderr.style_func = None
        self.reason = options.get("reason", "")
        try:
            if self.needs_database and self._is_from_shell:
                _require_database()
            with listening() as asides:
                output = super().execute(*args, **options)
            for aside in asides:
                self.stderr.write(f"Note: {aside}")
            return output
        except BrokenPipeError:
            raise
        except Refusal as refusal:
            message = str(refusal)
        except (OperationalError, InterfaceError) as error:
            cause = str(error).partition("\n")[0]  # Later lines may quote a row.
            message = f"The database cannot be used: {cause}\nRun the command again when it can."
        except OSError as error:
            message = f"{error.filename or 'Stopped'}: {error.strerror or error}."
        if self._is_from_shell:
            # Django would begin the message with the name of its exception.
            sys.exit(message)
        raise CommandError(message)

    def run_from_argv(self, argv: list[str]) -> None:
        self._is_from_shell = True
        # Results are data, so they are the same bytes whatever the system and its code page.
        if reconfigure := getattr(sys.stdout, "reconfigure", None):
            reconfigure(encoding="utf-8", newline="")
        super().run_from_argv(argv)

    @property
    def actor(self) -> str:
        return shell_user()

    def log(self, action: str, details: str, subject: Subject | None = None) -> None:
        log_change(action, details, actor=self.actor, reason=self.reason, subject=subject)

    @contextmanager
    def progress(self, description: str) -> Iterator[Callable[[int, int], None]]:
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=console, disable=not console.is_terminal) as bar:
            task = bar.add_task(description, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)


def shell_user() -> str:
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2030-01-31") from None
    if not 1900 <= day.year < 2200:
        raise ArgumentTypeError(f"the year of {text} is out of range")
    return day


def require_database_file() -> None:
    name = connection.settings_dict["NAME"]
    if isinstance(name, Path) and not name.exists():
        raise Refusal(f"There is no database in {name.parent}. Run `gasworks init` first.")


def _require_database() -> None:
    require_database_file()
    try:
        needs_init = is_behind()
    except DatabaseError as error:
        raise Refusal(f"The database cannot be used: {error}") from None
    if needs_init:
        raise Refusal("The database is not up to date. Run `gasworks init` first.")
