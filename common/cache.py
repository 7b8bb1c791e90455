"""A cache that outlives Redis, since every sign-in and portal payment is throttled through it."""

import logging
import time
from functools import cached_property, partialmethod
from typing import Any

from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.filebased import FileBasedCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

_logger = logging.getLogger(__name__)
_TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 1}
_SECONDS_BETWEEN_TRIES = 10


class RedisOrFiles(BaseCache):
    """Redis at `REDIS_URL`, or while that fails, the folder at `LOCATION`."""

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self._redis = RedisCache(params["REDIS_URL"], {"OPTIONS": _TIMEOUTS})
        self._location, self._params = location, params
        self._next_try = 0.0

    @cached_property
    def _files(self) -> FileBasedCache:
        return FileBasedCache(self._location, self._params)

    def _call(self, method: str, *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= self._next_try:
            try:
                return getattr(self._redis, method)(*args, **kwargs)
            except RedisError as error:
                _logger.warning("Redis failed (%s), so the cache is in files for now.", error)
                self._next_try = time.monotonic() + _SECONDS_BETWEEN_TRIES
        return getattr(self._files, method)(*args, **kwargs)

    add: Any = partialmethod(_call, "add")
    get: Any = partialmethod(_call, "get")
    set: Any = partialmethod(_call, "set")
    incr: Any = partialmethod(_call, "incr")
    touch: Any = partialmethod(_call, "touch")
    delete: Any = partialmethod(_call, "delete")
    clear: Any = partialmethod(_call, "clear")
