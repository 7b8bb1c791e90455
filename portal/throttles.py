"""Limits on how often a visitor may try something."""

import hashlib
from datetime import timedelta

from allauth.account.adapter import get_adapter
from django.core.cache import cache
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from common.refusals import Refusal


def address_of(request: HttpRequest) -> str:
    address: str = get_adapter(request).get_client_ip(request)
    return address


def throttle(action: str, who: object, *, most: int, each: timedelta = timedelta(hours=1)) -> None:
    """Counts this try, and refuses one too many. The count survives a rolled-back transaction."""
    seconds = int(each.total_seconds())
    window = int(timezone.now().timestamp()) // seconds
    key = f"portal:{action}:{window}:{hashlib.sha256(ascii(who).encode()).hexdigest()}"
    tries = 1 if cache.add(key, 1, seconds) else cache.incr(key)
    # Some caches shorten a key's life when it is changed.
    cache.touch(key, seconds)
    if tries > most:
        raise Refusal(_("That is too many tries. Please wait an hour, or call us."))
