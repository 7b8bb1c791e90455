"""What becomes of a run that was cut short, once a later one has done its work."""

from django.db.models import Q
from django.utils import timezone

from billing.models import BillRun, Chunk


def supersede_earlier_runs(run: BillRun) -> None:
    """Waits for the run's end, so that no run reads as finished with an account unbilled."""
    if not run.is_finished:
        return
    covered = BillRun.objects.filter(pk__lt=run.pk, date__lte=run.date)
    if run.cycle_id:
        covered = covered.filter(cycle=run.cycle_id)
    if run.utility_id:
        covered = covered.filter(Q(utility=run.utility_id) | Q(cycle__utility=run.utility_id))
    left = Chunk.objects.filter(run__in=covered, finished_at=None)
    left.update(accounts=0, finished_at=timezone.now())
