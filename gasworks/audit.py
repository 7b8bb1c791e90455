"""Proving the books with every app's checks."""

from collections.abc import Callable

from django.db.models import Exists, OuterRef

from billing.models import Bill, FirstAudit
from common.db.snapshots import snapshot
from gasworks.catalogue import AUDITS
from tariffs.models import Utility


def audit_books(
    *,
    actor: str,
    on_difference: Callable[[str], object],
    on_check: Callable[[str, int], object],
) -> int:
    """How many differences there are. It writes nothing but a utility's first pass."""
    differences = 0
    with snapshot():
        never_audited = _billed_but_never_audited()
        for name, check in AUDITS.items():
            found = 0
            for difference in check():
                found += 1
                on_difference(difference)
            on_check(name, found)
            differences += found
    if not differences:
        passes = [FirstAudit(utility=utility, passed_by=actor) for utility in never_audited]
        FirstAudit.objects.bulk_create(passes, ignore_conflicts=True)
    return differences


def _billed_but_never_audited() -> list[Utility]:
    has_bills = Exists(Bill.objects.filter(account__utility=OuterRef("pk")))
    return list(
        Utility.objects.exclude(pk__in=FirstAudit.objects.values("utility")).filter(has_bills)
    )
