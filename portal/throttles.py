"""Limits on how often a visitor may try something."""

import hashlib

from allauth.account.adapter import get_adapter
from django.core.cache import cache
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from common.refusals import Refusal

_HOUR = 60 * 60


def address_of(request: HttpRequest) -> str:
    address: str = get_adapter(request).get_client_ip(request)
    return address


def throttle(action: str, who: object, *, most: int) -> None:
    """Counts this try, and refuses one too many in an hour. The count survives a rollback."""
    window = int(timezone.now().timestamp()) // _HOUR
    key = f"portal:{action}:{window}:{hashlib.sha256(ascii(who).encode()).hexdigest()}"
    tries = 1 if cache.add(key, 1, _HOUR) else cache.incr(key)
    # Some caches shorten a key's life when it is changed.
    cache.touch(key, _HOUR)
    if tries > most:
        raise Refusal(_("That is too many tries. Please wait an hour, or call us."))
