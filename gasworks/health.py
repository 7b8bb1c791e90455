"""Whether the servers that Gasworks needs will answer."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from redis import Redis, RedisError

from tariffs.models import Utility

_log = logging.getLogger(__name__)
_PATIENCE_SECONDS = 2


def servers_answering() -> dict[str, bool]:
    """Each is asked in a thread, so that one that hangs cannot hold up the answer."""
    probes = {"database": _ask_database} | ({"broker": _ask_broker} if settings.REDIS_URL else {})
    pool = ThreadPoolExecutor()
    asked = {name: pool.submit(_answers, name, probe) for name, probe in probes.items()}
    done, _ = wait(asked.values(), timeout=_PATIENCE_SECONDS)
    pool.shutdown(wait=False)
    return {name: answer in done and answer.result() for name, answer in asked.items()}


def _answers(name: str, probe: Callable[[], None]) -> bool:
    try:
        probe()
    except (DatabaseError, InterfaceError, RedisError) as fault:
        _log.warning("The %s is down: %s", name, fault)
        return False
    return True


def _ask_database() -> None:
    try:
        Utility.objects.exists()
    finally:
        connection.close()


def _ask_broker() -> None:
    timeouts = {"socket_connect_timeout": _PATIENCE_SECONDS, "socket_timeout": _PATIENCE_SECONDS}
    with Redis.from_url(settings.REDIS_URL, **timeouts) as broker:
        broker.ping()
