import hashlib
import logging
from typing import Any

from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import AnonRateThrottle, SimpleRateThrottle, UserRateThrottle

_log = logging.getLogger(__name__)


class Requests(UserRateThrottle):
    scope = "requests"

    def allow_request(self, request: Request, view: Any) -> bool:
        try:
            return super().allow_request(request, view)
        except RedisError as fault:
            # A crew must be able to report a leak while Redis is down.
            _log.warning("Requests are not being throttled: %s", fault)
            return True


class PublicRequests(AnonRateThrottle):
    """By the caller's address."""

    scope = "public"


class Logins(SimpleRateThrottle):
    """By the name tried, from however many addresses."""

    scope = "logins"

    def get_cache_key(self, request: Request, view: Any) -> str:
        name = request.data.get("username") if isinstance(request.data, dict) else None
        digest = hashlib.sha256(ascii(str(name).strip().casefold()).encode())
        return f"throttle_{self.scope}_{digest.hexdigest()}"
