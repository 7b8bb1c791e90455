"""The jobs on an account's page: the common ones as buttons, and the rest in one menu."""

from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpRequest

from accounts.admin.notes import LogCall
from accounts.models import Account
from billing.admin.complaints import LogComplaint
from billing.admin.money_jobs import TakePayment
from billing.admin.plan_jobs import StartPlan
from billing.admin.rebilling import ChooseAndRebill
from common.staff.jobs import Job
from common.staff.records import Links, job_buttons
from common.staff.sections import record_url
from orders.admin.account_jobs import RaiseOrder, RequestStop
from orders.admin.starting import MoveService, StartService

_COMMON: tuple[type[Job[Account]], ...] = (
    TakePayment,
    StartService,
    RequestStop,
    MoveService,
    StartPlan,
    ChooseAndRebill,
    RaiseOrder,
    LogCall,
    LogComplaint,
)


class Button(NamedTuple):
    label: str
    url: str
    obstacles: list[str]


def common(request: HttpRequest, account: Account) -> list[Button]:
    """One that the account's state rules out keeps its place, and says why."""
    return [
        Button(job.title, job.url_on(account), job.obstacles(account))
        for job in _COMMON
        if request.user.has_perm(job.permission)
    ]


def has_menus(request: HttpRequest, jobs: Sequence[type[Job]]) -> bool:
    return any(request.user.has_perm(job.permission) for job in jobs if job not in _COMMON)


def menus(request: HttpRequest, account: Account, jobs: Sequence[type[Job]]) -> dict[str, Links]:
    others = [job for job in jobs if job not in _COMMON]
    offered = job_buttons(request, others, account, record_url(account))
    groups = {"Reads and bills": offered["buttons"], **offered["menus"]}
    return {name: links for name, links in groups.items() if links}
