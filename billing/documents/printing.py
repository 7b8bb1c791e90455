"""Bills as PDF: one for a customer, or all of a day's or a run's for the mail room."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from django.db.models import Q, QuerySet

from billing.documents.bills import bill_view, bill_views
from billing.models import Bill, BillRun
from common.db.bulk import batches
from common.outbox import Document
from common.paper import typeset
from common.refusals import Refusal
from tariffs.models import Utility

# Typst caches the layout of its latest jobs, at some megabytes a bill.
BILLS_AT_A_TIME = 5
_FOR_PAPER = Q(paperless=False, status=Bill.Status.ISSUED)


def bill_document(key: int) -> Document:
    view = bill_view(key)
    content = {"bills": [view], "two_sided": False}
    title = f"{view.sender.name}: {view.reference}"
    return Document(f"bill-{key}.pdf", typeset("billing/bills.typ", content, title=title))


def of_run(run: BillRun) -> QuerySet[Bill]:
    if not run.is_finished:
        raise Refusal(f"{run} has not finished, so its print file would leave bills out.")
    return run.bills.filter(_FOR_PAPER)


def of_day(day: date, *, outside_runs: bool = False) -> QuerySet[Bill]:
    bills = Bill.objects.filter(_FOR_PAPER, date=day)
    return bills.filter(run=None) if outside_runs else bills


def in_print_order(bills: QuerySet[Bill]) -> list[int]:
    in_order = bills.order_by("account__utility_id", "account_number", "pk")
    if keys := list(in_order.values_list("pk", flat=True)):
        return keys
    raise Refusal("There are no bills to print. Paperless and cancelled bills are left out.")


def missing_details(bills: QuerySet[Bill]) -> Iterator[str]:
    """What these bills must show, and the operator has yet to enter."""
    for utility in Utility.objects.filter(pk__in=bills.values("account__utility")):
        if missing := ", ".join(details_lacking(utility)):
            yield f"Bills from {utility} lack its {missing}. Fill that in under Utilities."


def details_lacking(utility: Utility) -> list[str]:
    required = {
        "24-hour emergency phone": utility.emergency_phone,
        "payment address": utility.payment_address,
        "regulator's paragraphs": utility.regulator_text,
    }
    return [name for name, value in required.items() if not value]


def print_file(
    keys: Sequence[int],
    *,
    two_sided: bool = False,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Iterator[bytes]:
    """One PDF, in pieces. Only a batch of bills is ever in memory."""
    # The PDF library is slow to import, and every command loads this module.
    from common.paper.binding import bind

    def pdfs() -> Iterator[bytes]:
        done = 0
        for batch in batches(keys, BILLS_AT_A_TIME):
            content = {"bills": bill_views(batch), "two_sided": two_sided}
            yield typeset("billing/bills.typ", content, title="Bills", tagged=False)
            done += len(batch)
            on_progress(done, len(keys))

    return bind(pdfs(), two_sided=two_sided)
