from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from accounts.models import Account
from common import commands, outbox
from common.refusals import Refusal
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
        call_command("init", stderr=self.stderr)
        card = settings.GASWORKS_HOME / "demo.txt"
        if not (Account.objects.exists() or User.objects.exists()):
            self.stderr.write("Billing thirteen months for a few hundred made-up accounts...")
            with transaction.atomic():
                company = fill(min(utility.today() for utility in utilities()))
                card.write_text(create_users(company), encoding="utf-8")
            outbox.send_waiting(now=timezone.now())
        elif not card.exists():
            raise Refusal(
                "This installation holds accounts or users of its own, so the demo will not touch "
                "it. Set GASWORKS_HOME to an empty folder, and leave DATABASE_URL unset."
            )
        self.stdout.write(card.read_text(encoding="utf-8"))
        self.stdout.flush()
        if not no_serve:
            call_command("serve", port=port, stderr=self.stderr)
