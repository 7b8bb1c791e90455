"""The production web server: gunicorn, or waitress on Windows."""

import socket
import sys
from collections.abc import Callable
from importlib import import_module
from ipaddress import IPv4Address
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections

from common.refusals import Refusal
from gasworks.logs import make_discreet

DEFAULT_PORT = 8000
LOOPBACK = IPv4Address("127.0.0.1")
_THREADS = 4


def serve(host: IPv4Address, port: int, *, workers: int, announce: Callable[[str], None]) -> None:
    if not (host.is_loopback or settings.PRODUCTION):
        raise Refusal(f"Serving on {host} needs production settings. Set GASWORKS_HOSTS.")
    try:
        listener = socket.create_server((str(host), port))
    except (OSError, OverflowError) as error:
        raise Refusal(f"Cannot listen on port {port}: {error}. Choose one with --port.") from None
    announce(f"Serving on http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops it)")
    application = get_wsgi_application()
    # Now, and once, rather than during each worker's first request.
    import_module(settings.ROOT_URLCONF)
    # A forked worker must not share this process's connection.
    connections.close_all()
    if sys.platform == "win32":
        import waitress

        # Django reads the proxy's headers itself.
        waitress.serve(
            application, sockets=[listener], threads=_THREADS, clear_untrusted_proxy_headers=False
        )
        return

    from gunicorn.app.base import BaseApplication
    from gunicorn.glogging import Logger

    class DiscreetLogger(Logger):  # type: ignore[misc]
        def setup(self, cfg: Any) -> None:
            super().setup(cfg)
            make_discreet(self.error_log)

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": max(workers, 1),
        "threads": _THREADS,
        "logger_class": DiscreetLogger,
        "loglevel": "warning",
        "graceful_timeout": 10,
        "control_socket_disable": True,
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> object:
            return application

    Server().run()
