"""The daily round: everything that falls due, other than bills."""

import logging
from collections import Counter
from collections.abc import Callable
from datetime import date

from django.utils import timezone

from accounts.operations.passing_over import AccountsPassedOver
from common import outbox
from common.changes import log_change
from common.db.locks import one_round_at_a_time
from common.models import Message
from common.tasks import hand_to_workers, send_outbox
from gasworks.daily_steps import DAILY_STEPS
from gasworks.waiting_uploads import clear_abandoned_uploads
from tariffs.models import Utility
from tariffs.queries import utilities

_log = logging.getLogger(__name__)


@one_round_at_a_time()
def run_daily(day_of: Callable[[Utility], date], *, actor: str, reason: str = "") -> Counter[str]:
    """Does all that it can, and only then raises the first fault.

    One account's fault stops nothing else. A whole step's stops its own utility, whose later
    steps rest on the earlier, but no other.
    """
    done: Counter[str] = Counter()
    faults: list[Exception] = []
    for utility in utilities():
        if utility.accounts.exists() or utility.deliverers.exists():
            day, steps = day_of(utility), Counter[str]()
            try:
                for name, step in DAILY_STEPS.items():
                    try:
                        steps[name] = step(utility, day, actor)
                    except AccountsPassedOver as fault:
                        steps[name] = fault.done
                        faults.append(fault)
            except Exception as fault:
                _log.error("The round of %s stopped at: %s", utility.code, name)
                faults.append(fault)
            done.update(steps)
            if counts := "\n".join(f"{name}: {count}" for name, count in (+steps).items()):
                action = f"Daily work of {utility.code}, {day}"
                log_change(action, counts, actor=actor, reason=reason)
    done.update(_see_to_the_mail())
    done["Abandoned uploads cleared"] = clear_abandoned_uploads()
    if faults:
        raise faults[0]
    return done


def _see_to_the_mail() -> dict[str, int]:
    """Typesetting is slow, so it is left to the workers if any is there to do it."""
    waiting = Message.objects.filter(status=Message.Status.WAITING).count()
    if waiting and hand_to_workers(send_outbox.delay):
        return {"Messages left to the workers": waiting}
    sent, unsent = outbox.send_waiting(now=timezone.now())
    return {"Messages sent": sent, "Messages that could not be sent": unsent}
