"""The production web server: gunicorn, or waitress on Windows."""

import socket
import sys
from collections.abc import Callable

from django.core.wsgi import get_wsgi_application
from django.db import connections

from common.refusals import Refusal

DEFAULT_PORT = 8000
_HOST = "127.0.0.1"
_THREADS = 4


def serve(port: int, *, workers: int, announce: Callable[[str], None]) -> None:
    try:
        listener = socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        raise Refusal(f"Cannot listen on port {port}: {error}. Choose one with --port.") from None
    announce(f"Serving on http://{_HOST}:{listener.getsockname()[1]}/ (Ctrl-C stops it)")
    application = get_wsgi_application()
    # A forked worker must not share this process's connection.
    connections.close_all()
    if sys.platform == "win32":
        import waitress

        waitress.serve(application, sockets=[listener], threads=_THREADS)
        return

    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": max(workers, 1),
        "threads": _THREADS,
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
