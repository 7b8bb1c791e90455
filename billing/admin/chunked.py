"""Long work, a run or a replay, as a screen starts it and follows it."""

from collections.abc import Iterator

from django.conf import settings
from kombu.exceptions import OperationalError as BrokerError

from billing import tasks
from billing.models import BillRun, Replay
from common.staff.jobs import Done
from common.staff.sections import Included, Notice, Section, page_url

_SECONDS_IN_A_REQUEST = 15


def send(work: BillRun | Replay, started: str) -> Done:
    try:
        tasks.dispatch(work, most_seconds=_SECONDS_IN_A_REQUEST)
    except BrokerError:
        return Done("The workers cannot be reached. Resume when they can.", page_url(work))
    return Done(started, page_url(work))


def unfinished(*, done: int, total: int, of: str, command: str) -> Iterator[Section]:
    if not settings.REDIS_URL:
        yield Notice(
            f"There are no workers, so each Resume does about {_SECONDS_IN_A_REQUEST} seconds' "
            f"work. On the server, “gasworks {command}” does all the rest.",
            "warning",
        )
    yield Included("common/sections/progress.html", {"done": done, "total": total, "of": of})
