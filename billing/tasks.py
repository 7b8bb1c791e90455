import math
import time
from collections.abc import Callable
from datetime import date

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from billing.models import BillRun, Replay
from billing.operations import replays, runs
from billing.operations.cards.sweeping import sweep_cards
from billing.operations.superseding import supersede_earlier_runs
from billing.queries.runs import Progress, progress_of
from common.changes import Subject, log_change
from common.tasks import hand_to_workers, persistent_task
from tariffs.models import Utility
from tariffs.queries import utilities

_POLL_SECONDS = 0.2
_PATIENCE_SECONDS = 10


@persistent_task
def bill_chunk(chunk_id: int) -> None:
    runs.bill_chunk(chunk_id)
    # After a restore, the queue may name a chunk that the database does not have.
    if run := BillRun.objects.filter(chunks=chunk_id).first():
        supersede_earlier_runs(run)


@persistent_task
def _replay_chunk(chunk_id: int) -> None:
    replays.replay_chunk(chunk_id)


@persistent_task
def bill_today() -> None:
    for utility in utilities():
        if utility.accounts.exists():
            run = runs.start_run(utility.today(), actor="scheduler", utility=utility)
            details = f"Bills dated {run.date}."
            log_change("Start a run", details, actor="scheduler", subject=Subject.of(run))
            dispatch(run)


@shared_task
def sweep_cards_now() -> None:
    for utility in utilities():
        if settled := sweep_cards(utility, actor="scheduler", now=timezone.now()).settled:
            log_change("Sweep cards", f"Card payments settled: {settled}", actor="scheduler")


def sweep_cards_daily(utility: Utility, _day: date, actor: str) -> int:
    """Stripe knows only the present, whichever day `daily` is run for."""
    return sweep_cards(utility, actor=actor, now=timezone.now()).settled


def dispatch(work: BillRun | Replay, most_seconds: float = math.inf) -> None:
    """Hands the unfinished chunks to workers. With no broker they are done here, as time allows."""
    task = bill_chunk if isinstance(work, BillRun) else _replay_chunk
    began = time.monotonic()
    for chunk_id in _unfinished(work):
        task.delay(chunk_id)
        if not settings.REDIS_URL and time.monotonic() - began >= most_seconds:
            return


def finish_replay(replay: Replay, on_progress: Callable[[int, int], None]) -> None:
    """In this process, counting chunks."""
    waiting = _unfinished(replay)
    for done, chunk_id in enumerate(waiting, start=1):
        replays.replay_chunk(chunk_id)
        on_progress(done, len(waiting))


def finish(run: BillRun, on_progress: Callable[[int, int], None] = lambda *_: None) -> Progress:
    """Sees a run to its end. Whatever no worker takes is billed in this process."""
    if hand_to_workers(lambda: dispatch(run)):
        _watch(run, on_progress)
    progress = progress_of(run)
    done = progress.accounts_done
    # From the far end, so as to meet any workers rather than queue behind them.
    chunks = run.chunks.filter(finished_at=None).order_by("-pk" if settings.REDIS_URL else "pk")
    for chunk_id, accounts in list(chunks.values_list("pk", "accounts")):
        runs.bill_chunk(chunk_id)
        done += accounts
        on_progress(done, progress.accounts)
    supersede_earlier_runs(run)
    return progress_of(run)


def _unfinished(work: BillRun | Replay) -> list[int]:
    return list(work.chunks.filter(finished_at=None).order_by("pk").values_list("pk", flat=True))


def _watch(run: BillRun, on_progress: Callable[[int, int], None]) -> None:
    """Until the run is done, or has stood still for so long that its tasks may be lost."""
    last, moved_at = None, time.monotonic()
    while time.monotonic() - moved_at < _PATIENCE_SECONDS:
        progress = progress_of(run)
        on_progress(progress.accounts_done, progress.accounts)
        if not progress.chunks_left:
            return
        if progress != last:
            last, moved_at = progress, time.monotonic()
        time.sleep(_POLL_SECONDS)
