"""The queue of requests for a second person, and the limits that send them there."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Case, QuerySet, When
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Account
from billing.models import Approval, Limit
from billing.operations import approvals
from billing.operations.limits import set_limit
from billing.queries.approvals import lately_done_alone, limit_of, requests_made, waiting_approvals
from billing.queries.balances import balance_of
from billing.rules.limits import COUNTED_TOGETHER, Limited
from common.db.choices import choices_of
from common.money import format_money
from common.staff import fields
from common.staff.jobs import Job
from common.staff.lists import money_column
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, Tone, badge, link, list_url, money
from tariffs.models import Utility

_Status = Approval.Status
_TONES: dict[str, Tone] = {
    _Status.WAITING: "warning",
    _Status.APPROVED: "good",
    _Status.DECLINED: "bad",
}
_MOST_SHOWN = 20


class _Decision(Job[Approval]):
    permission = approvals.DECIDE

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Approval) -> bool:
        return target.status == _Status.WAITING

    @classmethod
    def is_open_to(cls, request: HttpRequest, target: Approval) -> bool:
        is_own = target.requested_by == request.user.get_username()
        return super().is_open_to(request, target) and is_own == (cls is Withdraw)

    def sections(self) -> Iterator[Section]:
        return _sections(self.request, self.target)

    @property
    def deciding(self) -> dict[str, Any]:
        return {"approver": self.signed_in, "now": timezone.now()}


class Approve(_Decision):
    title = "Approve"
    explanation = "It is checked again, and posted today in both your names."

    def perform(self, reason: str) -> str:
        approvals.approve(self.target, reason=reason, **self.deciding)
        return f"Approved and posted: {self.target.summary}."


class Decline(_Decision):
    title = "Decline"

    def perform(self, reason: str) -> str:
        approvals.decline(self.target, reason=reason, **self.deciding)
        return "Declined. Nothing was posted."


class Withdraw(_Decision):
    title = "Withdraw"
    permission = "billing.withdraw_approval"

    def perform(self, reason: str) -> str:
        approvals.withdraw_request(self.target, reason=reason, actor=self.actor, now=timezone.now())
        return "Withdrawn. Nothing was posted."


class _ChangeLimit(Job[None]):
    title = "Change a limit"
    permission = "billing.change_limit"
    explanation = (
        f"The most that one person may do alone, on one account in {COUNTED_TOGETHER.days} days. "
        "At zero, every sum needs a second person."
    )

    utility = forms.ModelChoiceField(Utility.objects.all(), empty_label="Choose one")
    kind = forms.ChoiceField(choices=choices_of(Limited))
    amount = fields.amount("Limit", min_value=0)
    reason = fields.reason()

    def sections(self) -> Iterator[Section]:
        yield Grid(
            "Limits now",
            ("Utility", *(f"{kind.label}>" for kind in Limited)),
            [
                (utility.name, *(money(limit_of(utility, kind)) for kind in Limited))
                for utility in Utility.objects.all()
            ],
        )
        latest = Limit.objects.select_related("utility").order_by("-pk")[:_MOST_SHOWN]
        yield Grid(
            "Latest changes",
            ("When", "Who", "Utility", "What", "Why"),
            [(e.recorded_at, e.actor, e.utility.name, str(e), e.reason) for e in latest],
        )

    def perform(self, utility: Utility, kind: str, amount: Decimal, reason: str) -> str:
        before = format_money(limit_of(utility, kind))
        set_limit(utility, Limited(kind), amount, reason=reason, actor=self.actor)
        return f"The {kind} limit of {utility} went from {before} to {format_money(amount)}."


def approvals_grid(account: Account, *, only_waiting: bool = False) -> Grid:
    """For the account's page, and a person with `billing.view_approval`."""
    requests = waiting_approvals() if only_waiting else requests_made()
    latest = requests.filter(account=account).order_by("-pk")[:_MOST_SHOWN]
    return Grid(
        "Waiting for a second person" if only_waiting else "Approvals",
        ("Asked on", "What", "By", "Status", "Decided by"),
        [(e.date, link(e, e.summary), e.requested_by, _state(e), e.decided_by) for e in latest],
        more=list_url(Approval, account=account.pk),
    )


def _state(approval: Approval) -> str:
    return badge(approval.get_status_display(), _TONES.get(approval.status, "plain"))


def _sections(request: HttpRequest, approval: Approval) -> Iterator[Section]:
    account, target = approval.account, approval.target
    is_waiting = approval.status == _Status.WAITING
    if is_waiting:
        yield Notice(f"Nothing moves until someone other than {approval.requested_by} approves.")
    is_linked = (
        target
        and target != account
        and admin.site.is_registered(type(target))
        and admin.site.get_model_admin(type(target)).has_view_permission(request)
    )
    yield Details(
        "Request",
        {
            "What": approval.summary,
            "Account": account,
            "Balance now": money(balance_of(account).total) if account and is_waiting else None,
            "Concerns": target if is_linked else None,
            "Amount": money(approval.amount),
            "Limit now": money(limit_of(approval.utility, approval.kind)) if is_waiting else None,
            "Asked on": approval.date,
            "Asked by": approval.requested_by,
            "Reason": approval.reason,
        },
    )
    yield Details(
        "Decision",
        {
            "Status": _state(approval),
            "When": approval.decided_at,
            "By": approval.decided_by,
            "Reason": approval.decision,
        },
    )
    earlier = lately_done_alone(approval, approval.date).filter(pk__lt=approval.pk).order_by("pk")
    yield Grid(
        f"Done with no second person in the {COUNTED_TOGETHER.days} days before",
        ("Date", "What", "By", "Amount>"),
        [(each.date, each.summary, each.requested_by, money(each.amount)) for each in earlier],
    )


@admin.register(Approval)
class ApprovalAdmin(RecordAdmin):
    list_display = ("date", "account", "summary", "sum", "requested_by", "state", "decided_by")
    list_display_links = ("date", "summary")
    list_filter = ("status", "kind", "utility")
    list_select_related = ("account__customer",)
    ordering = (Case(When(status=_Status.WAITING, then=0), default=1).asc(), "-pk")
    search_fields = ("account__number__exact", "requested_by", "decided_by")
    search_help_text = "An account's number, or who asked or decided"
    jobs = (Approve, Decline, Withdraw)
    list_jobs = (_ChangeLimit,)
    sum = money_column("amount", "Amount")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Approval]:
        """Sums within the limit are listed only when the filter asks for them."""
        is_asked_for = request.GET.get("status__exact") == _Status.NOT_NEEDED
        is_a_page = request.resolver_match and "object_id" in request.resolver_match.kwargs
        return Approval.objects.all() if is_asked_for or is_a_page else requests_made()

    @admin.display(description="Status", ordering="status")
    def state(self, approval: Approval) -> str:
        return _state(approval)

    def sections(self, request: HttpRequest, record: Approval) -> Iterator[Section]:
        return _sections(request, record)
