"""Sums over the limit, which need a second person."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.contrib.auth.models import Group, User

from billing.operations.approvals import approve
from billing.operations.limits import OverLimit
from billing.operations.payments import NewPayment, take_payment
from billing.operations.settlements import refund_credit
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story

_SUPERVISOR = "billing-supervisor"


@contextmanager
def approved_if_need_be(day: date) -> Iterator[None]:
    try:
        yield
    except OverLimit as over:
        request = over.refer()
        now = request.utility.calendar.opening(day)
        approve(request, approver=supervisor(), reason="Checked against the papers", now=now)


def supervisor() -> User:
    """A second member of Billing, so that a visitor can ask as one and approve as the other."""
    user, _ = User.objects.get_or_create(username=_SUPERVISOR, is_staff=True)
    user.groups.add(Group.objects.get(name="Billing"))
    return user


def _waiting_refund(company: Company) -> Story:
    home = company.case("Overpaid, and the refund waits for a second person", HOME, months=2)
    yield (day := company.today)
    take_payment(NewPayment(home.account, day, Decimal(1900), "5120", "check"), actor=ACTOR)
    try:
        refund_credit(
            home.account, amount=Decimal(1200), reference="check 7731", actor="billing", today=day
        )
    except OverLimit as over:
        over.refer()


STORIES = (_waiting_refund,)
