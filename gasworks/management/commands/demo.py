import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from common import commands, outbox
from common.demo_logins import DEMO_JOINED_AT, demo_card
from common.refusals import Refusal
from gasworks.backups import database
from gasworks.demo import fill
from gasworks.demo.sign_ins import create_users
from gasworks.server import DEFAULT_PORT
from tariffs.queries import utilities


class Command(commands.Command):
    help = "Fill an empty home with a made-up company, print its sign-ins, and serve it."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-serve", action="store_true")
        parser.add_argument("--port", type=int, default=DEFAULT_PORT)

    def handle(self, *args: Any, no_serve: bool, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            raise Refusal("The demo does not run with production settings. Unset GASWORKS_HOSTS.")
        settings.GASWORKS_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Asked before `init`, which would upgrade a database that is not the demo's.
        card, is_in_use = demo_card(), database.is_in_use()
        if is_in_use and not (card.exists() and _has_demo_logins()):
            raise Refusal(
                "This installation holds records of its own, so the demo will not touch it. "
                "Set GASWORKS_HOME to an empty folder, and leave DATABASE_URL unset."
            )
        call_command("init", stderr=self.stderr)
        if not is_in_use:
            self.stderr.write("Billing thirteen months for a few hundred made-up accounts...")
            with transaction.atomic():
                company = fill(min(utility.today() for utility in utilities()))
                card.write_text(create_users(company), encoding="utf-8")
            outbox.send_waiting(now=timezone.now())
            if not no_serve and sys.platform != "win32":
                _start_afresh()
        self.stdout.write(card.read_text(encoding="utf-8"))
        self.stdout.flush()
        if not no_serve:
            call_command("serve", port=port, stderr=self.stderr)


def _start_afresh() -> None:
    """Making a PDF started threads, and a web worker forked from here would wait on them forever.

    So the same command takes this process's place, finds the demo filled, and serves it.
    """
    connection.close()
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def _has_demo_logins() -> bool:
    return User.objects.filter(date_joined=DEMO_JOINED_AT).exists()
