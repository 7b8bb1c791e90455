"""First and final bills, and the next occupant: Ohio Gas Sheets 3 and 4."""

from datetime import timedelta
from decimal import Decimal

import pytest

from accounts.models import Customer
from accounts.operations.meters import NewMeter
from accounts.operations.reads import NewRead
from billing.operations.charges import charge_fee
from billing.operations.corrections import exchange_meter
from billing.operations.service import start_service_after, stop_service, true_up_final_bills
from billing.queries.balances import past_due
from common.refusals import Refusal
from common.units import Unit
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import billed, totals
from tests.office import by_clerk, on, why

LAST_READ = on("2026-02-05")


def stop(office, account, day, read=None, today=None, **options):
    reads = None if read is None else {office.meter(account).number: Decimal(read)}
    return stop_service(account, on(day), reads=reads, **by_clerk(today or day), **options)


def follow(office, last, day, read=None, today=None, **options):
    reads = None if read is None else {office.meter(last).number: Decimal(read)}
    newcomer = Customer(name="Next Example")
    return start_service_after(
        last, newcomer, on(day), reads=reads, **by_clerk(today or day), **options
    )


def stopped_on_an_estimate(office):
    account = billed(office, 100)
    office.read(account, {"2026-02-20": 1160}, type="estimated")
    stop(office, account, "2026-02-20")
    office.bill("2026-02-20")
    assert totals(office, account) == [ohio_bill(100), ohio_bill(60)]
    return account


def test_a_short_first_and_final_bill_each_bear_one_whole_customer_charge(office):
    account = billed(office, opening_balance="12.00")
    office.read_and_bill(account, {"2026-01-20": 1040})
    stop(office, account, "2026-01-30", 1065)
    office.bill("2026-01-31")
    office.bill("2026-03-31")

    first, final = office.bills(account)
    assert (first.total, first.previous_balance, first.final) == (ohio_bill(40), 12, False)
    assert (final.total, final.final, final.estimated) == (ohio_bill(25), True, False)
    assert final.amount_due == 12 + ohio_bill(40) + ohio_bill(25)


def test_service_may_stop_on_an_estimate_seventy_days_after_a_read(office):
    account, day = billed(office, 100), LAST_READ + timedelta(days=70)

    stop(office, account, day)
    office.bill(day)

    final = office.bills(account)[-1]
    used = office.stored_read(account, day).value - 1100
    assert (final.final, final.estimated, used > 0) == (True, True, True)
    assert final.total == ohio_bill(used, months=2)


def test_after_seventy_one_days_only_the_companys_own_read_will_do(office):
    account, day = billed(office, 100), LAST_READ + timedelta(days=71)
    office.read(account, {day: 1240}, type="customer")

    with pytest.raises(Refusal, match=r"70 days .* Sheet 4 requires an actual read"):
        stop(office, account, day)

    stop(office, account, day, 1250)
    office.bill(day)
    assert totals(office, account) == [ohio_bill(100), ohio_bill(150, months=2)]


def test_service_may_start_on_an_estimate_for_seventy_days_and_no_longer(office):
    last = stop(office, billed(office), LAST_READ, 1100)

    with pytest.raises(Refusal, match="requires an actual read"):
        follow(office, last, LAST_READ + timedelta(days=71))
    account = follow(office, last, LAST_READ + timedelta(days=70))

    opening = office.stored_read(account, account.start_date)
    assert (opening.value, opening.type) == (1100, "estimated")


def test_a_customer_who_asks_for_an_actual_read_gets_one_at_either_end(office):
    account = billed(office, 100)

    with pytest.raises(Refusal, match="asked for an actual read"):
        stop(office, account, "2026-02-15", actual_requested=True)
    office.read(account, {"2026-02-15": 1130})
    stop(office, account, "2026-02-15", actual_requested=True)

    with pytest.raises(Refusal, match="asked for an actual read"):
        follow(office, account, "2026-02-20", actual_requested=True)
    after = follow(office, account, "2026-02-20", 1131, actual_requested=True)
    assert office.stored_read(after, "2026-02-20").value == 1131


def test_dates_and_meters_that_cannot_be_are_refused(office):
    account = billed(office)
    with pytest.raises(Refusal, match="only started on 2026-01-05"):
        stop(office, account, "2026-01-04", 1000)
    with pytest.raises(Refusal, match="in the future"):
        stop(office, account, "2026-02-02", 1050, today="2026-02-01")
    with pytest.raises(Refusal, match="Meter X is not at these premises"):
        stop_service(account, LAST_READ, reads={"X": Decimal(1)}, **by_clerk(LAST_READ))
    with pytest.raises(Refusal, match="must stop before"):
        follow(office, account, LAST_READ)

    stop(office, account, LAST_READ, 1100)
    with pytest.raises(Refusal, match="stopped on 2026-02-05"):
        stop(office, account, "2026-02-06", 1101)
    with pytest.raises(Refusal, match="must stop before"):
        follow(office, account, "2026-02-04")

    follow(office, account, LAST_READ)
    with pytest.raises(Refusal, match="already followed"):
        follow(office, account, "2026-02-06")


def test_a_stop_dated_before_issued_bills_hands_their_gas_to_the_next_occupant(office):
    last = billed(office, 100, 80, 60)
    paid = ohio_bill(100) + ohio_bill(80)
    office.pay(last, "2026-03-10", paid)

    stop(office, last, "2026-02-20", 1130, today="2026-04-10")
    account = follow(office, last, "2026-02-20", today="2026-04-10")
    office.bill("2026-04-10")

    final = office.bills(last)[-1]
    assert totals(office, last) == [ohio_bill(100), ohio_bill(30)]
    assert (final.final, final.end_date) == (True, on("2026-02-20"))
    assert final.amount_due == office.balance(last) == ohio_bill(30) - ohio_bill(80)
    assert totals(office, account) == [ohio_bill(50), ohio_bill(60)]


def test_a_stop_on_the_day_that_a_bill_ended_still_gives_a_final_bill(office):
    account = billed(office, 100, 80)
    charge_fee(account, "meter-test", **by_clerk("2026-03-06"))

    stop(office, account, LAST_READ, today="2026-03-10")

    (final,) = office.bills(account)
    assert (final.final, final.total) == (True, ohio_bill(100))
    owed = ohio_bill(100) + with_ohio_tax(40)
    assert final.amount_due == past_due(account, on("2026-03-26")) == owed


def test_an_account_that_stops_on_its_first_day_has_no_bill_but_owes_its_fees(office):
    account = billed(office, 100)
    charge_fee(account, "meter-test", **by_clerk("2026-02-06"))

    stop(office, account, "2026-01-05", today="2026-02-10")
    office.bill("2026-02-10")

    assert office.bills(account) == []
    assert past_due(account, on("2026-02-26")) == office.balance(account) == with_ohio_tax(40)


def test_a_final_read_below_the_last_estimate_rebills_it(office):
    account = billed(office, 100)
    office.read(account, {"2026-03-05": 1200}, type="estimated")
    office.bill("2026-03-05")

    stop(office, account, "2026-03-25", 1170)
    office.bill("2026-03-25")

    _, *last_two = office.bills(account)
    assert sum(bill.usage for bill in last_two) == 70
    assert office.balance(account) == ohio_bill(100) + sum(ohio_bill(b.usage) for b in last_two)


def test_the_next_occupant_starts_clean_and_pays_nothing_for_the_empty_weeks(office):
    last = stop(office, billed(office, 100), "2026-02-20", 1150)
    account = follow(office, last, "2026-03-10", 1158)
    office.read_and_bill(account, {"2026-04-09": 1218})

    (first,) = office.bills(account)
    assert (first.start_date, first.previous_balance) == (on("2026-03-10"), 0)
    assert (first.customer_name, first.total) == ("Next Example", ohio_bill(60))
    assert account.premises == last.premises
    assert totals(office, last) == [ohio_bill(100), ohio_bill(50)]


@pytest.mark.parametrize(
    ("day", "read", "final_usage"),
    [("2026-02-20", 1170, 70), ("2026-02-25", 1140, 40), ("2026-02-25", 1170, 60)],
    ids=["the same day", "later and lower", "later and higher"],
)
def test_the_next_occupants_read_corrects_an_estimate_that_it_disproves(
    office, day, read, final_usage
):
    last = stopped_on_an_estimate(office)

    account = follow(office, last, day, read)
    office.read_and_bill(account, {"2026-03-24": read + 75})

    assert totals(office, last) == [ohio_bill(100), ohio_bill(final_usage)]
    assert totals(office, account) == [ohio_bill(75)]


def test_an_actual_read_that_comes_after_the_final_bill_corrects_both_occupants(office):
    last = stopped_on_an_estimate(office)
    account = follow(office, last, "2026-02-20")
    office.read_and_bill(account, {"2026-03-20": 1240})
    step = (last.utility, on("2026-03-21"), "daily")
    assert true_up_final_bills(*step) == 0

    office.read(last, {"2026-02-20": 1150})

    assert [true_up_final_bills(*step), true_up_final_bills(*step)] == [2, 0]
    assert totals(office, last) == [ohio_bill(100), ohio_bill(50)]
    assert totals(office, account) == [ohio_bill(90)]


def test_a_late_final_read_that_cannot_be_right_goes_to_the_queue(office):
    last = stopped_on_an_estimate(office)
    office.read(last, {"2026-02-20": 1050})

    assert true_up_final_bills(last.utility, on("2026-02-22"), "daily") == 0

    assert office.problems(last) == ["lower-read"]
    assert totals(office, last) == [ohio_bill(100), ohio_bill(60)]


def test_one_who_never_applied_is_billed_from_moving_in(office):
    last = stop(office, billed(office), LAST_READ, 1100)
    office.bill(LAST_READ)
    office.read(last, {"2026-06-01": 1135})
    office.daily("2026-06-02")
    assert office.problems(last) == ["use-while-inactive"]

    account = follow(office, last, "2026-05-01", today="2026-06-03", never_applied=True)
    office.bill("2026-06-03")
    office.daily("2026-06-04")

    (bill,) = office.bills(account)
    assert (bill.start_date, bill.total) == (on("2026-05-01"), ohio_bill(35))
    assert office.problems(last) == []


def test_a_meter_exchanged_on_moving_day_is_not_handed_on(office):
    last = billed(office)
    new = NewMeter(number="NEW", dials=4, unit=Unit.CCF, start_read=Decimal(0))
    exchange_meter(last, NewRead(office.meter(last), LAST_READ, Decimal(1100)), new, why(LAST_READ))
    stop(office, last, LAST_READ)

    account = follow(office, last, LAST_READ)
    office.read_and_bill(account, {"2026-03-05": 80})

    assert [each.meter.number for each in account.installations.all()] == ["NEW"]
    assert totals(office, last) + totals(office, account) == [ohio_bill(100), ohio_bill(80)]


def test_unmetered_service_stops_on_its_share_of_the_month(office):
    account = billed(office, meter="", unmetered_usage=18)

    stop_service(account, on("2026-01-25"), **by_clerk("2026-01-25"))
    office.bill("2026-01-25")

    assert totals(office, account) == [ohio_bill(12)]


def test_a_backdated_stop_is_estimated_between_the_reads_around_it(office):
    account = billed(office, 100, 40)

    stop(office, account, "2026-03-01", today="2026-03-10")

    assert 1100 < office.stored_read(account, "2026-03-01").value <= 1140
