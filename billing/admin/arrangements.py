"""Lists and pages of plans, pledges and disputes, and their part of an account's page."""

from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountRecordAdmin
from accounts.admin.settings import OfOneUtility
from accounts.models import Account
from billing.admin import income_plan_jobs, plan_jobs, pledge_jobs
from billing.models import Dispute, IncomePlan, PaymentPlan, Pledge, PovertyGuideline
from billing.queries.arrangements import arrangement_of, open_plan
from billing.rules.plans import next_instalment
from common.money import format_money
from common.staff.lists import money_column
from common.staff.sections import Details, Grid, Section, badge, link, money

ACCOUNT_JOBS = (
    plan_jobs.StartPlan,
    income_plan_jobs.Enrol,
    plan_jobs.UseReconnectOrder,
    pledge_jobs.RecordPledge,
    pledge_jobs.OpenDispute,
)


def ways_to_pay(account: Account) -> Iterator[Section]:
    if isinstance(plan := open_plan(account), IncomePlan):
        yield Details("Income plan", {"Plan": link(plan), **_member_terms(plan)})
    elif plan:
        yield Details("Payment plan", {"Plan": link(plan), **_plan_terms(plan)})
    pledges = account.pledges.filter(status=Pledge.Status.PROMISED).order_by("pk")
    disputes = account.disputes.filter(resolved_date=None).order_by("pk")
    yield Grid(
        "Pledged or in dispute",
        ("What", "Amount>", "Stands until"),
        [(each, money(each.amount), each.last_date) for each in pledges]
        + [(each, money(each.amount), "It is resolved") for each in disputes],
    )


def _standing(plan: PaymentPlan | IncomePlan) -> str:
    if plan.end_date:
        return f"Ended on {plan.end_date}: {plan.ending}"
    if (arrangement := arrangement_of(plan.account, plan.account.utility.today())) is None:
        return "Not in force"
    if arrangement.behind:
        return badge(f"In default: {format_money(arrangement.behind)} cures it", "bad")
    return badge("Kept", "good")


def _plan_terms(plan: PaymentPlan) -> dict[str, object]:
    is_winter = plan.winter_until and plan.account.utility.today() <= plan.winter_until
    instalment = None if is_winter else next_instalment(plan.held_back, plan.instalments_left)
    return {
        "Standing": _standing(plan),
        "Put on the plan": money(plan.arrears),
        "Left for later bills": money(plan.held_back),
        "Next instalment": money(instalment or None),
        "Winter terms until": plan.winter_until,
        "Instalments to come": plan.instalments_left,
    }


def _member_terms(member: IncomePlan) -> dict[str, object]:
    return {
        "Standing": _standing(member),
        "Instalment": money(member.instalment),
        "Arrears at the start": money(member.arrears),
        "Forgiven for each on time": money(member.arrears_credit),
        "Postponed": money(member.may_wait(member.account.utility.today()) or None),
        "Anniversary": member.anniversary,
        "Verify income by": None if member.graduate_until else member.verify_by,
        "Graduate until": member.graduate_until,
    }


@admin.register(PaymentPlan)
class PaymentPlanAdmin(AccountRecordAdmin):
    list_display = ("start_date", "account", "name", "left", "instalments_left", "end_date")
    list_filter = (("end_date", admin.EmptyFieldListFilter), "name", "account__utility")
    jobs = (plan_jobs.EndPlan,)
    left = money_column("held_back", "Left for later bills")

    def sections(self, request: HttpRequest, record: PaymentPlan) -> Iterator[Section]:
        yield Details(record.name, {"Account": record.account, **_plan_terms(record)})
        steps = record.steps.select_related("bill__asked").order_by("-pk")
        yield Grid(
            "Bills",
            ("Bill", "Due", "Asked for>", "Left for later bills>"),
            [(e.bill, e.due_date, money(e.bill.asked.amount), money(e.held_back)) for e in steps],
            empty="The first instalment will be on the next bill.",
        )


@admin.register(IncomePlan)
class IncomePlanAdmin(AccountRecordAdmin):
    list_display = (
        *("start_date", "account", "name", "monthly"),
        *("anniversary", "verify_by", "end_date"),
    )
    list_filter = (("end_date", admin.EmptyFieldListFilter), "name", "account__utility")
    jobs = (
        income_plan_jobs.VerifyIncome,
        income_plan_jobs.Graduate,
        income_plan_jobs.EndMembership,
    )
    monthly = money_column("instalment", "Instalment")

    def sections(self, request: HttpRequest, record: IncomePlan) -> Iterator[Section]:
        yield Details(record.name, {"Account": record.account, **_member_terms(record)})
        yield Grid(
            "Bills",
            ("Bill", "Date", "Charges>", "Instalment>", "On-time credit>"),
            [
                (
                    *(each.bill, each.date, money(each.charges), money(each.instalment)),
                    money(-each.credit.amount) if each.credit else "",
                )
                for each in record.months.select_related("bill", "credit").order_by("-pk")
            ],
            empty="The first instalment will be on the next bill.",
        )
        if request.user.has_perm("billing.see_income"):
            yield Grid(
                "Income",
                ("Verified", "By", "People>", "Monthly income>", "Yearly limit>"),
                [
                    (
                        *(each.date, each.actor, each.household_size),
                        *(money(each.monthly_income), money(each.yearly_limit)),
                    )
                    for each in record.checks.order_by("-pk")
                ],
            )


@admin.register(Pledge)
class PledgeAdmin(AccountRecordAdmin):
    list_display = ("date", "account", "programme", "agency", "sum", "last_date", "status")
    list_filter = ("status", "programme", "account__utility")
    jobs = (pledge_jobs.PayPledge, pledge_jobs.MatchPayment, pledge_jobs.LapsePledge)
    sum = money_column("amount", "Amount")

    def sections(self, request: HttpRequest, record: Pledge) -> Iterator[Section]:
        yield Details(
            "Pledge",
            {
                "Account": record.account,
                "Program": record.get_programme_display(),
                "Amount": money(record.amount),
                "Promised on": record.date,
                "Stands until": record.last_date,
                "Status": record.get_status_display(),
                "Since": record.closed_date,
                "Payment": record.payment,
            },
        )


@admin.register(Dispute)
class DisputeAdmin(AccountRecordAdmin):
    list_display = ("date", "account", "sum", "resolved_date")
    list_filter = (("resolved_date", admin.EmptyFieldListFilter), "account__utility")
    jobs = (pledge_jobs.ResolveDispute,)
    sum = money_column("amount", "Amount")

    def sections(self, request: HttpRequest, record: Dispute) -> Iterator[Section]:
        yield Details(
            "Dispute",
            {
                "Account": record.account,
                "Amount": money(record.amount),
                "About": record.subject,
                "Resolved on": record.resolved_date,
                "Outcome": record.resolution,
            },
        )


@admin.register(PovertyGuideline)
class PovertyGuidelineAdmin(OfOneUtility):
    """Edited directly, since each check of income keeps the limit that it used."""

    list_display = ("effective_date", "utility", "first_person", "each_further_person")
