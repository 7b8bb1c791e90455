"""The daily round: everything that falls due, other than bills."""

from collections import Counter
from collections.abc import Callable
from datetime import date

from django.utils import timezone

from common import outbox
from gasworks.catalogue import DAILY_STEPS
from tariffs.models import Utility
from tariffs.queries import utilities


def run_daily(day_of: Callable[[Utility], date], *, actor: str) -> Counter[str]:
    done: Counter[str] = Counter()
    for utility in utilities():
        if utility.accounts.exists() or utility.deliverers.exists():
            for name, step in DAILY_STEPS.items():
                done[name] += step(utility, day_of(utility), actor)
    done["Messages sent"], done["Messages that could not be sent"] = outbox.send_waiting(
        now=timezone.now()
    )
    return done
