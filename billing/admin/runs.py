from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, reverse

from accounts.models import Cycle
from billing.admin import chunked
from billing.documents import printing
from billing.models import Bill, BillRun, QueueItem
from billing.operations.runs import preview_run, start_run
from billing.queries.months import reasons_not_to_bill
from billing.queries.runs import progress_of, utilities_in_scope
from common.paper.responses import pdf_download
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Enquiry, Job
from common.staff.records import Links, RecordAdmin
from common.staff.sections import (
    Details,
    Grid,
    Notice,
    Section,
    anchor,
    list_url,
    money,
    page_url,
)
from tariffs.models import Utility
from tariffs.queries import latest_today

_MOST_SHOWN = 100


class _RunOptions(Job[None]):
    permission = "billing.add_billrun"
    is_one_transaction = False

    day = fields.day("Bill date")
    utility = forms.ModelChoiceField(Utility.objects.all(), required=False, empty_label="All")
    cycle = forms.ModelChoiceField(
        Cycle.objects.select_related("utility"), required=False, empty_label="All"
    )

    def prepare(self) -> None:
        self.initial = {"day": latest_today()}


class StartRun(_RunOptions):
    title = "Start a run"
    explanation = "Issues one bill for each unbilled period that ended by the date."

    def perform(self, day: date, utility: Utility | None, cycle: Cycle | None) -> Done:
        if day > latest_today():
            raise Refusal(f"{day} is in the future. Preview it instead.")
        run = start_run(day, actor=self.actor, utility=utility, cycle=cycle)
        return chunked.send(run, "The run has started.")


class PreviewRun(_RunOptions, Enquiry[None]):
    title = "Preview a run"
    explanation = "Works out every bill as a run would, and writes nothing."

    def sections(self) -> Iterator[Section]:
        if not self.is_valid():
            return
        values = self.cleaned_data
        scope = utilities_in_scope(values["utility"], values["cycle"])
        yield from (Notice(text, "bad") for text in reasons_not_to_bill(values["day"], scope))
        totals: dict[str, Decimal] = defaultdict(Decimal)
        bills: list[tuple[object, ...]] = []
        held: list[tuple[str, str]] = []
        issued = stopped = 0
        for outcome in preview_run(values["day"], utility=values["utility"], cycle=values["cycle"]):
            who = " ".join(outcome.facts.addressee[:2])
            for draft in outcome.drafts:
                issued += 1
                totals[draft.rates.tariff.book.currency] += draft.total
                bills.append((who, *draft.period, draft.usage, draft.estimated, money(draft.total)))
            if outcome.hold:
                stopped += 1
                held.append((who, outcome.hold.reason))
            del bills[_MOST_SHOWN:], held[_MOST_SHOWN:]
        sums = {f"New charges, {currency}": money(total) for currency, total in totals.items()}
        yield Details("If it were run", {"Bills": issued, **sums, "Accounts held": stopped})
        yield Grid(f"Held (at most {_MOST_SHOWN} shown)", ("Account", "Reason"), held)
        yield Grid(
            f"Bills (at most {_MOST_SHOWN} shown)",
            ("Account", "From", "To", "Usage>", "Estimated", "Total>"),
            bills,
        )


class _ResumeRun(Job[BillRun]):
    title = "Resume"
    permission = "billing.add_billrun"
    explanation = "Sends the unfinished part again. Nothing is billed twice."
    is_one_transaction = False

    @classmethod
    def applies_to(cls, target: BillRun) -> bool:
        return not target.is_finished

    def perform(self) -> Done:
        return chunked.send(self.target, "The run has resumed.")


@admin.register(BillRun)
class BillRunAdmin(RecordAdmin):
    list_display = ("__str__", "utility", "cycle", "started_at", "started_by")
    list_select_related = ("utility", "cycle__utility")
    jobs = (_ResumeRun,)
    list_jobs = (StartRun, PreviewRun)

    def get_urls(self) -> list[URLPattern]:
        return [self.route("<int:object_id>/print/", self.print_view, "print"), *super().get_urls()]

    def links(self, request: HttpRequest, record: BillRun) -> Links:
        if _ResumeRun.applies_to(record) or not request.user.has_perm("billing.view_bill"):
            return {}
        url = reverse("admin:billing_billrun_print", args=[record.pk])
        return {"Print file": url, "Print file, two-sided": f"{url}?two_sided"}

    def print_view(self, request: HttpRequest, object_id: int) -> HttpResponseBase:
        if not request.user.has_perm("billing.view_bill"):
            raise PermissionDenied
        run = self.visible_record(request, object_id)
        try:
            keys = printing.in_print_order(printing.of_run(run))
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(page_url(run))
        pieces = printing.print_file(keys, two_sided="two_sided" in request.GET)
        return pdf_download(f"run-{run.pk}.pdf", pieces)

    def sections(self, request: HttpRequest, record: BillRun) -> Iterator[Section]:
        progress = progress_of(record)
        if progress.chunks_left:
            yield from chunked.unfinished(
                done=progress.accounts_done,
                total=progress.accounts,
                of="accounts",
                command=f"resume run {record.pk}",
            )
        else:
            yield Notice(f"Finished, having looked at {progress.accounts:,} accounts.", "good")
            yield from (
                Notice(text, "warning") for text in printing.missing_details(record.bills.all())
            )
        yield Details(
            "Run",
            {
                "Bill date": record.date,
                "Covers": str(record.cycle or record.utility or "Every account"),
                "Started": record.started_at,
                "By": record.started_by,
                "Bills": anchor(list_url(Bill, run__id__exact=record.pk), progress.bills),
                "Accounts held": anchor(list_url(QueueItem, state="held"), progress.held),
            },
        )
        totals = record.bills.values_list("account__utility__name", "account__utility__currency")
        yield Grid(
            "New charges",
            ("Utility", "Currency", "Bills>", "Total>"),
            [
                (name, currency, count, money(total))
                for name, currency, count, total in totals.annotate(Count("pk"), Sum("total"))
            ],
        )
