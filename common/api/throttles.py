import hashlib
from typing import Any

from rest_framework.request import Request
from rest_framework.throttling import AnonRateThrottle, SimpleRateThrottle, UserRateThrottle


class Requests(UserRateThrottle):
    scope = "requests"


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
