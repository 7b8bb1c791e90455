from collections.abc import Sequence
from datetime import date

from django.db import transaction

from accounts.models import Account, DatedQuantity, StipulatedSpan
from accounts.operations.records import lock_keys
from accounts.rules.stipulations import Dated, Stipulation, first_difference


@transaction.atomic
def stipulate(
    account: Account, source: str, stipulations: Sequence[Stipulation], quantities: Sequence[Dated]
) -> date | None:
    """Replaces all that the source has handed to billing. Returns the first day that changed."""
    lock_keys([account.pk])
    owner = {"account": account, "source": source}
    spans = StipulatedSpan.objects.filter(**owner).order_by("start_date")
    before = [Stipulation(*row) for row in spans.values_list(*Stipulation._fields)]
    if changed := first_difference(before, stipulations):
        spans.delete()
        spans.bulk_create(StipulatedSpan(**owner, **each._asdict()) for each in stipulations)
    dated = DatedQuantity.objects.filter(**owner)
    differing = {Dated(*row) for row in dated.values_list(*Dated._fields)} ^ {*quantities}
    if since := min((each.date for each in differing), default=None):
        dated.filter(date__gte=since).delete()
        later = (each for each in quantities if each.date >= since)
        dated.bulk_create(DatedQuantity(**owner, **each._asdict()) for each in later)
    days = [changed, *(each.date for each in differing if each.quantity)]
    return min(filter(None, days), default=None)
