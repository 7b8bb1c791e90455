"""Economic development projects: the rider's funding, and the revenue that goes back to it."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from common.money import format_money, to_money
from common.refusals import Refusal
from orders.models import DevelopmentProject, MainExtension, RiderEntry
from orders.operations.extensions.records import check_date, discard_draft, lock_extension, note
from orders.queries.extensions import new_customers_revenue, rider_totals
from orders.rules.extensions import IN_FORCE, Stage, last_day_within, rider_credit


@transaction.atomic
def fund_by_rider(
    extension: MainExtension,
    funding: Decimal,
    *,
    case_number: str,
    approved: date,
    actor: str,
    today: date,
) -> None:
    """The applicants share whatever part of the deposit is left."""
    extension = lock_extension(extension, (Stage.ESTIMATED, Stage.DRAWN_UP))
    if not (years := extension.terms.development_years):
        raise Refusal("The tariff has no rider that funds extensions.")
    if not case_number.strip():
        raise Refusal("Give the case in which the commission approved the project.")
    check_date(approved, "The approval", today=today)
    if not 0 < to_money(funding, "The funding") <= extension.cost:
        raise Refusal(f"The funding must be above zero and at most {format_money(extension.cost)}.")
    details = {
        "case_number": case_number.strip(),
        "approved_date": approved,
        "credit_until": last_day_within(years, approved),
        "funding": funding,
    }
    project, _ = DevelopmentProject.objects.update_or_create(extension=extension, defaults=details)
    discard_draft(extension)
    summary = f"{project}: the rider funds {format_money(funding)}."
    note(extension, summary, actor=actor, today=today)


@transaction.atomic
def record_recovery(extension: MainExtension, amount: Decimal, *, actor: str, today: date) -> None:
    project = _lock_project(extension)
    left = project.funding - rider_totals(project).recovered
    if not 0 < to_money(amount, "The amount") <= left:
        raise Refusal(
            f"The amount must be above zero, and {format_money(left)} is left to recover."
        )
    project.entries.create(date=today, recovered=amount)
    summary = f"The rider recovered {format_money(amount)}."
    note(project.extension, summary, actor=actor, today=today)


@transaction.atomic
def credit_revenue(
    extension: MainExtension, costs: Decimal, *, actor: str, today: date
) -> RiderEntry:
    """For the next rate adjustment. `costs` are those of serving the new load since the last."""
    project = _lock_project(extension)
    if to_money(costs, "The costs") < 0:
        raise Refusal("The costs cannot be negative.")
    before, revenue = rider_totals(project), new_customers_revenue(project)
    credit = rider_credit(revenue - before.costs - costs, before.recovered, before.credit)
    summary = f"Credited {format_money(credit)} of incremental revenue to the rider."
    note(project.extension, summary, actor=actor, today=today)
    return project.entries.create(
        date=today, revenue=revenue - before.revenue, costs=costs, credit=credit
    )


def _lock_project(extension: MainExtension) -> DevelopmentProject:
    extension = lock_extension(extension, IN_FORCE)
    if not hasattr(extension, "project"):
        raise Refusal("No rider funds this extension.")
    return extension.project
