from argparse import ArgumentParser
from typing import Any

import environ
from django.core.management import call_command
from django.utils import timezone

from common import commands
from common.refusals import Refusal
from gasworks.backups.database import using_database
from gasworks.backups.operations import describe, move_to_postgres


class Command(commands.Command):
    help = "Copy the SQLite database into an empty PostgreSQL one, and prove the books there."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("url", help="as in postgresql://user:password@host/name")

    def handle(self, *args: Any, url: str, **options: Any) -> None:
        target = _database_at(url)
        manifest = move_to_postgres(target, actor=self.actor, now=timezone.now())
        self.stderr.write(f"Copied {describe(manifest)} Every count agrees. Now the audit.")
        with using_database(target):
            call_command("audit", stdout=self.stdout, stderr=self.stderr)
        self.stderr.write(
            "Set DATABASE_URL to that address, keep GASWORKS_HOME as it is, and start the site. "
            "The SQLite file is unchanged."
        )


def _database_at(url: str) -> dict[str, Any]:
    refusal = Refusal("Give the database as postgresql://user:password@host/name.")
    if not url.startswith(("postgres://", "postgresql://")):
        raise refusal
    try:
        target: dict[str, Any] = environ.Env.db_url_config(url)
    except ValueError:
        raise refusal from None
    if not target.get("NAME"):
        raise refusal
    return target
