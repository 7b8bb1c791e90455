from argparse import ArgumentParser
from ipaddress import IPv4Address
from typing import Any

from common import commands
from gasworks.server import DEFAULT_PORT, LOOPBACK, serve


class Command(commands.Command):
    help = "Serve Gasworks on 127.0.0.1 with a production server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", type=IPv4Address, default=LOOPBACK, help="another address, for a container"
        )
        parser.add_argument("--port", type=int, default=DEFAULT_PORT)
        parser.add_argument("--workers", type=int, default=2, help="how many processes")

    def handle(
        self, *args: Any, host: IPv4Address, port: int, workers: int, **options: Any
    ) -> None:
        serve(host, port, workers=workers, announce=self.stderr.write)
