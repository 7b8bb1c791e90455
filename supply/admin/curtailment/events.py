"""The list of curtailments, and each one's page."""

from collections.abc import Iterator
from decimal import Decimal

from django.contrib import admin
from django.http import HttpRequest

from billing.documents.wording import gas
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, anchor, badge, link, list_url, money
from common.units import Unit
from supply.admin.curtailment import jobs
from supply.admin.curtailment.base import ROWS, allocation_sections
from supply.admin.curtailment.terminations import state_badge
from supply.models import (
    AuthorizedVolume,
    CurtailedUse,
    Curtailment,
    CurtailmentStage,
    OverrunCharge,
)
from supply.queries.curtailment import standing


@admin.register(Curtailment)
class CurtailmentAdmin(RecordAdmin):
    list_display = ("__str__", "state", "utility", "shortfall", "end_date")
    list_filter = ("utility",)
    list_select_related = ("utility__edition",)
    list_prefetch_related = ("stages",)
    ordering = ("-start_date", "-pk")
    list_jobs = (jobs.Preview, jobs.Declare)
    jobs = (
        jobs.Revise,
        jobs.Lift,
        jobs.RecordUse,
        jobs.ShareCost,
        jobs.ReverseCost,
        jobs.GiveNotice,
    )

    @admin.display(description="Status")
    def state(self, record: Curtailment) -> str:
        today = record.utility.today()
        if record.end_date == record.start_date:
            return badge("Called off")
        if today < record.start_date:
            return badge("To come", "warning")
        return badge("In force", "bad") if standing.stage_on(record, today) else badge("Lifted")

    @admin.display(description="Latest shortfall")
    def shortfall(self, record: Curtailment) -> str:
        return _a_day(max(record.stages.all(), key=lambda stage: stage.pk))

    def sections(self, request: HttpRequest, record: Curtailment) -> Iterator[Section]:
        stage = record.stages.latest("pk")
        yield Details(
            "Curtailment",
            {
                "Status": self.state(record),
                "Utility": record.utility.name,
                "Plan": standing.plan_of(stage).source,
                "First day": record.start_date,
                f"Shortfall from {stage.start_date}": _a_day(stage),
                "Lifted from": record.end_date,
                "Lifted": record.lifted,
            },
        )
        yield _terminations(record)
        yield _overruns(record)
        yield _charges(record)
        volumes = list(stage.volumes.filter(cut__gt=0))
        yield from allocation_sections(
            stage.steps, volumes, stage.uncovered, Unit(record.unit), more=_volumes_url(stage)
        )
        yield Grid(
            "Declaration and revisions",
            ("From", "Shortfall>", "Why", "Who", "When", "Volumes"),
            [
                (s.start_date, _a_day(s), s.reason, s.actor, s.recorded_at, _volumes_link(s))
                for s in record.stages.order_by("-pk")
            ],
        )


def _a_day(stage: CurtailmentStage) -> str:
    return f"{gas(Decimal(stage.shortfall), stage.curtailment.unit)} a day"


def _volumes_url(stage: CurtailmentStage) -> str:
    return list_url(AuthorizedVolume, stage=stage.pk)


def _volumes_link(stage: CurtailmentStage) -> str:
    return anchor(_volumes_url(stage), "See them")


def _terminations(curtailment: Curtailment) -> Grid:
    terminations = curtailment.terminations.select_related("case__account__customer", "stay")
    return Grid(
        "Terminations",
        ("Termination", "Status", "Account", "Notice given", "Outcome"),
        [
            (each, state_badge(each), each.account, each.case.notice.date, each.outcome)
            for each in terminations.order_by("-pk")
        ],
    )


def _overruns(curtailment: Curtailment) -> Grid:
    overruns = standing.overruns(curtailment).select_related("account__customer")
    return Grid(
        f"Overruns, in {Unit(curtailment.unit).label}",
        ("Day", "Account", "Authorized>", "Used>", "Overrun>"),
        [
            (link(u, u.date.isoformat()), u.account, f"{u.authorized:,}", u.used, u.overrun)
            for u in overruns.order_by("-date", "-overrun")[:ROWS]
        ],
        empty="None is on record.",
        more=list_url(CurtailedUse, curtailment=curtailment.pk),
    )


def _charges(curtailment: Curtailment) -> Grid:
    def row(charge: OverrunCharge) -> tuple[object, ...]:
        cost, posting = charge.cost, charge.posting
        billed = link(posting, money(posting.amount)) if posting else ""
        undone = badge("Reversed") if cost.withdrawn or hasattr(posting, "reversal") else ""
        figures = money(cost.amount), charge.overrun, money(charge.amount), billed
        return str(cost), charge.account, *figures, undone

    charges = OverrunCharge.objects.filter(cost__curtailment=curtailment).order_by("-cost", "pk")
    return Grid(
        "Costs shared out",
        ("Cost", "Account", "Whole cost>", "Overrun>", "Share>", "With tax>", "Status"),
        [*map(row, charges.select_related("cost", "account__customer", "posting__reversal"))],
    )
