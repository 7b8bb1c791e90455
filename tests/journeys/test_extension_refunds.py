"""Deposits for a main, from the first tap to the end of the seventh year."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random

import pytest

from billing.operations.settlements import refund_credit
from orders.models import Participant
from orders.operations.extensions import development, requests, taps
from orders.operations.extensions.deposits import forfeit_expired
from orders.queries.extension_register import register_against_ledger
from tests.installation import race
from tests.journeys.money import trial_balance
from tests.office import by_clerk, on
from tests.orders.extensions import kit
from tests.orders.extensions.kit import AGREED, ASKED, LAST_DAY, register, tap
from tests.orders.kit import apply, complete, refused, start_order
from tests.orders.screens import REASON, job

DAY_AFTER = "2033-04-07"
# Sheet 9: the customer charge, and 1,000 Ccf at the base rate.
REVENUE = Decimal("9.08") + Decimal("154.43")


def forfeit(extension, day):
    return forfeit_expired(extension.utility, on(day), "daily")


def with_a_refuser():
    extension = kit.estimated(4)
    refuser = extension.applicants.last()
    requests.record_refusal(refuser, reason="Has propane", **by_clerk(ASKED))
    return kit.built(extension), refuser


def test_taps_refund_three_thousand_three_times_then_the_rest_then_nothing(office):
    extension = kit.built()
    assert register(extension, "held") == [3500] * 3
    refunded = []
    for number in range(11, 16):
        tap(extension, f"{number} Mill Road", f"2026-06-{number}")
        refunded.append(sum(register(extension, "refunded")))
    assert refunded == [3000, 6000, 9000, 10500, 10500]
    first = extension.applicants[0].account
    refund_credit(first, reference="501", **by_clerk("2026-07-01"))
    assert register(extension, "refunds_due") == [0, 3500, 3500]
    assert [each.amount for each in first.notices.order_by("pk")] == [1000, 1000, 1000, 500]
    assert trial_balance(office) == {"cash": 7000, "receivable": -7000}


def test_a_mistaken_tap_is_struck_out_and_its_refunds_go_back_on_deposit(office, staff):
    extension = kit.built()
    wrong = tap(extension, "11 Mill Road", "2026-06-11")
    right = tap(extension, "12 Mill Road", "2026-06-12")
    first = extension.applicants[0].account
    refund_credit(first, reference="501", **by_clerk("2026-07-01"))
    clerk = staff("Customer service")

    def strike_out(account):
        who = extension.participants.get(premises=account.premises)
        return job(clerk, extension, "strike-out-a-tap").send(who=who.pk, **REASON)

    assert "record them again afterwards: 12 Mill Road" in strike_out(wrong)
    strike_out(right)
    strike_out(wrong)
    assert register(extension, "held") == [3500] * 3
    assert taps.connect_missed(extension.utility, on("2026-07-02"), "daily") == 0

    again = Participant(name="Robin", role="tap", premises=right.premises)
    taps.record_tap(extension, again, **by_clerk("2026-07-02"))
    assert register(extension, "held") == [2500] * 3
    assert register(extension, "refunds_due") == [0, 1000, 1000]
    assert office.balance(first) == 1000


def test_a_tap_on_the_last_day_of_year_seven_refunds_and_one_the_day_after_does_not(office):
    extension = kit.built()
    assert forfeit(extension, LAST_DAY) == 0
    tap(extension, "11 Mill Road", LAST_DAY)
    tap(extension, "12 Mill Road", DAY_AFTER)
    assert [forfeit(extension, DAY_AFTER) for _ in range(2)] == [3, 0]
    assert trial_balance(office) == {
        "cash": 10500,
        "receivable": -3000,
        "contributions-in-aid": -7500,
    }


def test_a_tap_made_in_time_refunds_though_it_is_reported_after_the_forfeit(office):
    extension = kit.built()
    forfeit(extension, DAY_AFTER)
    tap(extension, "11 Mill Road", LAST_DAY, reported=DAY_AFTER)
    assert register(extension, "refunded") == [1000] * 3
    assert register(extension, "forfeited") == [2500] * 3


def test_nothing_is_refunded_for_applicants_laterals_further_mains_or_a_second_customer(office):
    extension = kit.built()
    first = tap(extension, "11 Mill Road", "2026-06-01")
    follower = apply("2026-07-01 08:00", "2026-07-01", first, name="Next", short_notice=True)
    complete(start_order(follower), "2026-07-01", 5)
    kit.turn_on(kit.applied("1 MILL ROAD", "2026-07-02"), "2026-07-02")
    tap(extension, "1 Side Street", "2026-07-03", "lateral")
    tap(extension, "Lot 2", "2026-07-03", "counted")
    further = kit.built(kit.estimated(1, place="Far Road"))
    with refused("is on another main"):
        tap(extension, "1 Far Road", "2026-07-06")
    tap(further, "2 Far Road", "2026-07-06")
    assert extension.applicants[0].connected_date == on("2026-07-02")
    assert (register(extension, "refunded"), register(further, "refunded")) == ([1000] * 3, [3000])


def test_a_tap_whose_account_was_loaded_is_counted_once_by_the_daily_round(office):
    extension = kit.built()
    newcomer = Participant(name="Robin", role="tap", address="11 Mill Road")
    taps.record_tap(extension, newcomer, **by_clerk("2026-06-01"))
    office.open(address="11 mill road", start_date="2026-06-02")
    assert [taps.connect_missed(extension.utility, on("2026-06-03"), "daily") for _ in "12"] == [
        1,
        0,
    ]
    assert register(extension, "refunded") == [1000] * 3


def test_premises_that_had_gas_before_the_agreement_are_no_tap(office):
    old = Participant(name="Pat", role="tap", premises=office.open().premises)
    with refused("before this main was agreed"):
        taps.record_tap(kit.built(), old, **by_clerk("2026-06-01"))


def test_a_refuser_pays_a_fourth_share_and_all_four_end_up_as_if_they_had_joined(office):
    extension, refuser = with_a_refuser()
    application = kit.applied("4 Mill Road", "2027-06-01")
    with refused("must be asked for, or waived"):
        kit.turn_on(application, "2027-06-01")
    taps.ask_for_share(refuser, asked_on=on("2027-06-01"), **by_clerk("2027-06-01"))
    with refused("$1,875.00 toward the main must be paid first"):
        kit.turn_on(application, "2027-06-01")
    kit.pay(refuser, "2027-06-01")
    kit.turn_on(application, "2027-06-01")
    assert register(extension, "held") == [1875] * 4
    tap(extension, "11 Mill Road", "2028-06-01")
    forfeit(extension, DAY_AFTER)
    assert register(extension, "forfeited") == [1125] * 4


def test_a_share_is_owed_for_seven_years_from_completion_though_refunds_have_ended(office):
    extension, refuser = with_a_refuser()
    with refused("requested after 2033-05-05"):
        taps.ask_for_share(refuser, asked_on=on("2033-05-06"), **by_clerk("2033-05-06"))
    taps.ask_for_share(refuser, asked_on=on("2033-05-05"), **by_clerk("2033-05-06"))
    assert forfeit(extension, "2033-05-06") == 3
    kit.pay(refuser, "2033-05-07")
    forfeit(extension, "2033-05-07")
    assert register(extension, "forfeited") == [3500, 3500, 3500, 1875]


@pytest.mark.parametrize(("day", "is_waived"), [("2027-06-01", True), ("2033-05-06", False)])
def test_a_share_that_was_waived_or_is_out_of_time_holds_nothing_up(office, day, is_waived):
    _, refuser = with_a_refuser()
    if is_waived:
        taps.waive_share(refuser, reason="A new owner", **by_clerk(day))
    assert kit.turn_on(kit.applied("4 Mill Road", day), day).start_date == on(day)


def test_new_customers_revenue_goes_back_to_the_rider_up_to_what_it_recovered(office):
    office.price()
    extension = kit.estimated()
    approval = {"case_number": "26-100", "approved": on(ASKED)}
    development.fund_by_rider(extension, Decimal(9000), **approval, **by_clerk(AGREED))
    extension = kit.built(extension)
    assert register(extension, "deposited") == [500] * 3
    newcomer = tap(extension, "11 Mill Road", "2026-06-01")
    foreseen = tap(extension, "12 Mill Road", "2026-06-01", in_rider_forecast=True)
    for account in (newcomer, foreseen):
        office.read_and_bill(account, {"2026-07-01": 1000})
    stamp = by_clerk("2026-07-02")
    development.record_recovery(extension, Decimal(100), **stamp)
    first = development.credit_revenue(extension, Decimal(20), **stamp)
    development.record_recovery(extension, Decimal(8900), **stamp)
    second = development.credit_revenue(extension, Decimal(0), **stamp)
    assert first.revenue == REVENUE
    assert (first.credit, second.credit) == (100, REVENUE - 120)
    with refused("$0.00 is left to recover"):
        development.record_recovery(extension, Decimal(1), **stamp)


def test_the_audit_finds_a_register_that_differs_from_the_ledger(db):
    extension = kit.built()
    first = extension.applicants[0]
    posting = first.movements.get().posting
    first.movements.create(kind="refund", date=on(AGREED), amount=Decimal(1), posting=posting)
    assert "3499.00 held, but the ledger has 3500.00" in next(register_against_ledger())


@pytest.mark.parametrize("seed", range(5))
def test_deposited_is_refunded_plus_forfeited_plus_held_for_any_order_of_taps(office, seed):
    chance = Random(seed)
    people, cents = chance.randint(1, 4), chance.randint(1, 5_000_000)
    feet = 100 * people + chance.randint(1, 600)
    extension = kit.built(kit.estimated(people, feet, Decimal(cents) / 100))
    counted = 0
    for number in range(6):
        day = on(LAST_DAY) + timedelta(days=chance.choice([-2000, -300, -1, 0, 1, 40]))
        role = chance.choice(["tap", "tap", "tap", "lateral"])
        premises = office.open(address=f"{number} New Road", start_date=day).premises
        newcomer = Participant(name="Robin", role=role, premises=premises)
        taps.record_tap(extension, newcomer, **by_clerk(day))
        forfeit(extension, day)
        counted += role == "tap" and day <= on(LAST_DAY)
        deposited, refunded, forfeited, held = (
            register(extension, name) for name in ("deposited", "refunded", "forfeited", "held")
        )
        required = Fraction(cents * max(feet - 100 * (people + counted), 0), feet)
        assert (sum(deposited) - sum(refunded)) * 100 == int(required + Fraction(1, 2))
        assert min(*refunded, *forfeited, *held) >= 0
        borne = [paid - back for paid, back in zip(deposited, refunded, strict=True)]
        assert max(borne) - min(borne) <= Decimal("0.01")
        books = trial_balance(office)
        kept, liable = (-books.get(gl, 0) for gl in ("contributions-in-aid", "extension-deposits"))
        assert books["cash"] == -books.get("receivable", 0) + kept + liable
        assert (kept, liable) == (sum(forfeited), sum(held))


@pytest.mark.postgres
def test_taps_turned_on_at_the_same_moment_never_refund_more_than_was_deposited(installation):
    extension = kit.built(kit.estimated(feet=450, cost=13500))
    applications = [kit.applied(f"1{number} Mill Road", "2026-06-01") for number in range(3)]
    for each in applications:
        newcomer = Participant(name="Robin", role="tap", premises=each.premises)
        taps.record_tap(extension, newcomer, **by_clerk("2026-06-01"))
    race(*(partial(kit.turn_on, each, "2026-06-01") for each in applications))
    assert register(extension, "refunded") == [1500] * 3
    assert not extension.participants.filter(role="tap", connected_date=None)
