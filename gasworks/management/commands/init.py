from typing import Any

from django.conf import settings

from common import commands
from common.db.schema import create_or_upgrade
from common.refusals import Refusal
from gasworks.first_day.progress import awaits_first_bill
from gasworks.roles import install_roles
from gasworks.server import DEFAULT_PORT
from tariffs.operations.books import install_shipped_books

_NEXT = f"""
To reach your first bill:
  gasworks createsuperuser
  gasworks serve
and follow the guide at http://127.0.0.1:{DEFAULT_PORT}/admin/first-day/"""


class Command(commands.Command):
    help = "Create or upgrade the database, and install the shipped tariff books."
    needs_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        home = settings.GASWORKS_HOME
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            for secret in (settings.SECRET_KEY, *settings.ENCRYPTION_KEYS):
                str(secret)
        except OSError as error:
            raise Refusal(f"Cannot use {home} as the data folder: {error.strerror}.") from None
        create_or_upgrade()
        install_roles()
        for edition in install_shipped_books(actor=self.actor):
            self.log("Install a shipped book", f"Installed {edition}.")
            self.stderr.write(f"Installed {edition}.")
        self.stderr.write(f"Gasworks is ready, with its files in {home}.")
        if awaits_first_bill():
            self.stderr.write(_NEXT)
