"""Figures that take a pass over a utility's books. A large one's are kept, with their time."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from django.core.cache import cache
from django.utils import timezone

from billing.queries.prospects import prospects_of
from billing.queries.takings import takings_of
from tariffs.models import Utility

_MOST_ACCOUNTS_AFRESH = 5000
# Longer than the scheduler's hour, so that with workers no page waits for a pass.
_KEPT = timedelta(minutes=75)

Found = TypeVar("Found")


@dataclass(frozen=True)
class _Survey(Generic[Found]):
    name: str
    take: Callable[[Utility], Found]

    def latest(self, utility: Utility) -> tuple[Found, datetime]:
        return cache.get(self._key(utility)) or self.renew(utility)

    def renew(self, utility: Utility) -> tuple[Found, datetime]:
        now = timezone.now()
        answer = self.take(utility), now
        # By size, since by the clock one busy moment would leave a small utility with old figures.
        if utility.accounts.order_by()[_MOST_ACCOUNTS_AFRESH:].exists():
            cache.set(self._key(utility), answer, _KEPT.seconds)
        return answer

    def _key(self, utility: Utility) -> str:
        return f"survey:{self.name}:{utility.code}:{utility.edition_id}"


TAKINGS = _Survey("takings", lambda utility: takings_of(utility, utility.today()))
PROSPECTS = _Survey("prospects", lambda utility: prospects_of(utility, utility.today()))
