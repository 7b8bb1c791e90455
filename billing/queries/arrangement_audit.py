"""Proving plans and pledges. Each check yields a sentence for every difference that it finds."""

from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from billing.models import Bill, IncomePlan, IncomePlanMonth, PaymentPlan, PlanStep, Pledge
from billing.queries.arrangements import standing_postings
from billing.queries.income_plans import wrong_credits
from billing.rules.chart import Kind
from common.db.bulk import batches

_BATCH = 200


def _plans_against_their_bills() -> Iterator[str]:
    steps = PlanStep.objects.filter(plan=OuterRef("pk")).order_by("-pk").values("held_back")
    plans = PaymentPlan.objects.annotate(left=Coalesce(Subquery(steps[:1]), F("arrears")))
    for key, held_back, left in plans.exclude(held_back=F("left")).values_list(
        "pk", "held_back", "left"
    ):
        yield f"Payment plan {key} holds back {held_back}, but its bills leave {left}."
    members = IncomePlan.objects.filter(end_date=None).values("account")
    both = PaymentPlan.objects.filter(end_date=None, account__in=members)
    for number in both.values_list("account__number", flat=True):
        yield f"Account {number} is on a payment plan and an income plan at once."
    follows_its_bill = Q(bill__status=Bill.Status.ISSUED, charges=F("bill__total"))
    is_void = Q(bill__status=Bill.Status.CANCELLED, instalment=0)
    astray = IncomePlanMonth.objects.exclude(follows_its_bill | is_void)
    for key in astray.values_list("bill", flat=True):
        yield f"Bill {key} differs from its income plan's record of it."


def _on_time_credits_recomputed() -> Iterator[str]:
    members = IncomePlan.objects.order_by("account").values_list("account", flat=True).distinct()
    for keys in batches(members.iterator(_BATCH), _BATCH):
        for month, earned in wrong_credits(keys):
            yield (
                f"Bill {month.bill_id} earns an on-time credit of "
                f"{-earned.amount if earned else 'nothing'}, but has "
                f"{-month.credit.amount if month.credit else 'none'}."
            )
    linked = IncomePlanMonth.objects.filter(credit=OuterRef("pk"))
    stray = standing_postings().filter(~Exists(linked), kind=Kind.ON_TIME_CREDIT)
    for key in stray.values_list("pk", flat=True):
        yield f"Posting {key} is an on-time credit that no instalment earned."


def pledges_against_payments() -> Iterator[str]:
    paid = Q(status=Pledge.Status.PAID)
    has_money = Exists(standing_postings().filter(pk=OuterRef("payment__posting")))
    for pledge in Pledge.objects.filter(paid & ~has_money | ~paid & ~Q(payment=None)):
        yield f"{pledge} is {pledge.status}, which its payment does not bear out."


CHECKS = {
    "Plans against their bills": _plans_against_their_bills,
    "On-time credits recomputed": _on_time_credits_recomputed,
    "Pledges against payments": pledges_against_payments,
}
