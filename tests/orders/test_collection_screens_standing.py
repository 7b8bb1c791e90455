"""Where an account stands, as the top of its page says it.

Its bills are dated May 5 and June 4, and are due on May 20 and June 19.
"""

from decimal import Decimal

import pytest

from billing.operations.disputes import open_dispute
from billing.operations.plans import PlanChoice, start_plan
from common.money import format_money
from common.staff.sections import page_url
from orders.models import Hold
from orders.operations.protections import accept_certificate, place_hold
from orders.queries.standing import account_standing
from tests.arithmetic import with_ohio_tax
from tests.office import by_clerk, on
from tests.orders import kit
from tests.orders.arrears import behind, shut_off, under_order
from tests.orders.screens import words

MONDAY = "2026-07-06"


def standing(account, when):
    return account_standing(kit.fresh(account), kit.at(when))


def certify(account, when):
    accept_certificate(account, patient="Lee", certifier="A nurse", **kit.clerk_at(when))


def test_an_account_goes_from_current_to_late_to_delinquent(office):
    account = behind(office)
    first = office.bills(account)[0].total

    assert standing(account, "2026-05-20").state == "current"
    late, delinquent = standing(account, "2026-06-19"), standing(account, "2026-06-20")

    assert (late.state, late.to_pay) == ("late", first)
    assert late.headline == f"${first} is past due."
    assert late.threats[0].verdict.reasons[0] == "No notice of disconnection has gone out."
    assert (delinquent.state, delinquent.to_pay) == ("delinquent", first)


def test_under_notice_it_gives_the_sum_every_reason_and_the_first_moment(office):
    account = behind(office)
    office.daily("2026-06-22")
    office.pay(account, "2026-06-23", "10.00")

    found = standing(account, "2026-06-27")

    (threat,) = found.threats
    assert (found.state, found.to_pay) == ("under-notice", account.notices.get().amount - 10)
    assert threat.outlook == "A shut-off is first allowed on Mon 2026-07-06 08:00."
    assert threat.verdict.reasons == [
        "Notice went out on 2026-06-22, and allows it from 2026-07-06.",
        "2026-06-27 is not a working day.",
    ]
    assert "A medical certificate, for 30 days. The household has 3 left." in found.other_ways
    office.pay(account, "2026-06-27", found.to_pay)
    assert standing(account, "2026-06-27").state == "late"


def test_a_business_is_offered_no_certificate_and_no_income_plan(office):
    account = behind(office, **{"class": "commercial"})

    assert standing(account, "2026-05-21").other_ways == [
        "A payment plan, for as long as it is kept.",
        "A dispute, or an agency's pledge, that covers the sum.",
    ]


def test_a_disputed_sum_is_not_asked_for(office):
    account = behind(office)
    first = office.bills(account)[0].total
    open_dispute(account, Decimal(30), subject="The read is wrong", **by_clerk("2026-05-25"))

    found = standing(account, "2026-05-25")

    assert found.headline.endswith("$30.00 of it is disputed or pledged.")
    assert found.to_pay == first - 30


def test_a_kept_plan_protects_it_with_nothing_to_pay_now(office):
    account, _ = under_order(office)
    start_plan(account, PlanChoice(instalments=3), **by_clerk(MONDAY))

    kept = standing(account, MONDAY)

    assert (kept.state, kept.to_pay) == ("protected", 0)
    assert kept.headline.startswith("The gas stays on for as long as this is kept")


def test_protection_is_given_to_the_end_of_its_unbroken_run(office):
    account, _ = under_order(office)
    assert standing(account, MONDAY).state == "order-raised"

    certify(account, MONDAY)
    assert standing(account, MONDAY).headline == (
        "A medical certificate keeps the gas on through Aug 5, 2026."
    )
    for first, last in (("2026-08-06", "2026-08-10"), ("2026-08-12", "2026-08-20")):
        days = {"first_day": on(first), "last_day": on(last)}
        place_hold(account, Hold.Kind.STAFF, reason="Asked", **kit.clerk_at(MONDAY, **days))

    found = standing(account, MONDAY)
    assert (found.state, found.headline) == (
        "protected",
        "Any shut-off is on hold through Aug 10, 2026.",
    )


def test_a_protection_does_not_hide_an_order_for_safety(office):
    account, _ = under_order(office)
    certify(account, MONDAY)
    kit.order_for(account, "disconnect", MONDAY, ground="safety")

    assert standing(account, MONDAY).headline == "A disconnection is ordered, for safety."


def test_the_page_of_an_account_that_is_off_says_exactly_what_restores_it(
    office, staff, time_machine
):
    account, order = under_order(office)
    demanded, fee = account.notices.get().amount, with_ohio_tax(40)
    shut_off(order, MONDAY)
    time_machine.move_to(kit.at("2026-07-07"), tick=False)
    office.pay(account, "2026-07-07", "20.00")
    cashier, left = staff("Cashier"), demanded + fee - 20

    page = words(cashier.get(page_url(account)))

    assert f"Paying {format_money(left)} restores it." in page
    assert f"The notice's sum ${demanded} The reconnection charge ${fee} Paid since" in page
    assert "A medical certificate that comes by 2026-07-27" in page
    office.pay(account, "2026-07-07", left)
    page = words(cashier.get(page_url(account)))
    assert "A reconnection is ordered, and is due by Jul 7, 2026" in page


@pytest.mark.parametrize(("day", "ways"), [("2026-07-27", 1), ("2026-07-28", 0)])
def test_a_certificate_is_suggested_only_while_it_would_restore_the_gas(office, day, ways):
    account, order = under_order(office)
    shut_off(order, MONDAY)

    assert len(standing(account, day).other_ways) == ways
