"""Cancel and rebill, and the corrections to reads and meters that lead to it."""

from decimal import Decimal

import pytest

from accounts.operations.meters import NewMeter
from accounts.operations.reads import NewRead
from accounts.operations.schedules import Terms, change_terms, end_schedule
from billing.operations.corrections import (
    Why,
    correct_meter_factors,
    correct_read,
    discard_read,
    exchange_meter,
)
from billing.operations.rebills import rebill
from common.models import Message
from common.refusals import Refusal
from common.units import Unit
from tariffs.models import Price
from tariffs.operations.prices import withdraw_price
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import bill_months, billed, still_open, to_come, totals
from tests.office import by_clerk, on, why

SHOP = {"class": "commercial"}
AGAIN = by_clerk("2026-03-20", reason="The customer asked")
# Sheet 9's charges for 100 Ccf, before tax, with a Right-of-Way rider of 3.00 in place of 2.25.
WITH_DEARER_RIDER = with_ohio_tax(Decimal("87.31") + Decimal("0.75"))


def correct(office, account, day, value, today):
    return correct_read(office.stored_read(account, day), Decimal(value), why(today))


def raise_the_rider(office, account, dated):
    office.install(
        f"""{account.utility.edition.source}
        [[riders.right-of-way]]
        title = "Right-of-Way Rider"
        source = "Sheet 17"
        {dated}
        charges = [{{ code = "right-of-way", description = "Rider", per = "month", rate = 3.00 }}]
        """
    )


def estimated_march(office, **columns):
    account = billed(office, 100, **columns)
    office.read(account, {"2026-03-05": 1200}, type="estimated")
    office.bill("2026-03-05")
    return account


def test_a_corrected_read_replaces_its_bill_and_keeps_the_payment(office):
    account = billed(office, 100)
    (old,) = office.bills(account)
    office.pay(account, "2026-02-10", ohio_bill(100))

    result = correct(office, account, "2026-02-05", 1070, "2026-02-12")

    (new,) = office.bills(account)
    assert (new.replaces, new.total, new.due_date) == (old, ohio_bill(70), on("2026-02-27"))
    assert result == (1, ohio_bill(70) - ohio_bill(100))
    assert still_open(account) == [("payment", new.amount_due)] == [("payment", result.difference)]
    assert [(row["status"], Decimal(row["total"])) for row in office.export("bills")] == [
        ("cancelled", ohio_bill(100)),
        ("issued", ohio_bill(70)),
    ]
    assert account.events.filter(actor="clerk", reason="Found by a test").exists()


def test_a_payment_follows_its_bill_to_the_replacement(office):
    account = billed(office, 100, 80)
    office.pay(account, "2026-02-10", ohio_bill(100))
    first, second = office.bills(account)

    rebill(first, **AGAIN)

    unpaid = account.postings.exclude(open_amount=0).get()
    assert (unpaid.bill, unpaid.open_amount) == (second, ohio_bill(80))


def test_a_rebill_keeps_its_rates_and_prices_however_often_it_is_done(office):
    account = billed(office, 100, **SHOP)
    withdraw_price(Price.objects.get(), **AGAIN)
    office.price("0.9000")
    raise_the_rider(office, account, "effective = 2025-07-01\nrevision = 2")

    correct(office, account, "2026-02-05", 1070, "2026-03-01")
    assert totals(office, account) == [ohio_bill(70)]
    correct(office, account, "2026-02-05", 1090, "2026-04-01")

    (bill,) = office.bills(account)
    assert (bill.priced_on, bill.replaces.replaces.total) == (on("2026-02-05"), ohio_bill(100))
    assert bill.total == bill.amount_due == office.balance(account) == ohio_bill(90)


def test_repricing_takes_in_a_corrected_price_but_not_a_later_one(office):
    account = billed(office, 100, 80)
    withdraw_price(Price.objects.get(), **AGAIN)
    office.price("0.5012")
    office.price("0.9000", "2026-03-10")

    rebill(office.bills(account)[0], reprice=True, **AGAIN)

    assert totals(office, account) == [ohio_bill(100, "0.5012"), ohio_bill(80, "0.5012")]


@pytest.mark.parametrize(
    ("dated", "total"),
    [
        ("effective = 2025-07-01\nrevision = 2", WITH_DEARER_RIDER),
        ("effective = 2026-03-01", ohio_bill(100)),
    ],
    ids=["a revision", "a later version"],
)
def test_repricing_uses_the_book_as_it_now_stands_for_the_original_date(office, dated, total):
    account = billed(office, 100, **SHOP)
    raise_the_rider(office, account, dated)

    rebill(office.bills(account)[0], reprice=True, **AGAIN)
    rebill(office.bills(account)[0], **AGAIN)

    assert totals(office, account) == [total]


def test_a_rebill_takes_in_terms_that_were_wrong(office):
    account = billed(office, 100)
    terms = Terms(schedule="transportation")
    change_terms(account, terms, start_date=account.start_date, actor="clerk")

    rebill(office.bills(account)[0], **AGAIN)

    assert totals(office, account) == [ohio_bill(100, gas_cost=0)]


def test_an_account_cannot_drop_its_only_schedule_or_one_that_it_lacks(office):
    account = office.open()

    for service, message in [(account.spans.get().service, "needs a schedule"), ("x", "takes no")]:
        with pytest.raises(Refusal, match=message):
            end_schedule(account, service, end_date=on("2026-02-01"), actor="clerk")


def test_a_correction_that_cannot_be_made_changes_nothing(office):
    account = billed(office, 100, 80)
    first, _ = office.bills(account)
    read, no_reason = office.stored_read(account, "2026-02-05"), AGAIN | {"reason": " "}

    with pytest.raises(Refusal, match="Give a reason"):
        correct_read(read, Decimal(1090), Why(**no_reason))
    with pytest.raises(Refusal, match="Give a reason"):
        rebill(first, **no_reason)
    with pytest.raises(Refusal, match="lower than 1190"):
        correct_read(read, Decimal(1190), Why(**AGAIN))
    with pytest.raises(Refusal, match="cannot be corrected on 2026-02-04"):
        rebill(first, **AGAIN | {"today": on("2026-02-04")})
    with pytest.raises(Refusal, match="began or ended on this read"):
        discard_read(office.stored_read(account, "2026-01-05"), Why(**AGAIN))
    assert (account.bills.count(), office.stored_read(account, "2026-02-05")) == (2, read)

    rebill(first, **AGAIN)
    with pytest.raises(Refusal, match="cancelled already"):
        rebill(first, **AGAIN)


def test_a_misread_moves_gas_between_two_bills_and_only_the_last_asks_for_money(office):
    account = billed(office, 100, 80, 60, email="pat@example.com", paperless="yes")
    untouched = office.bills(account)[-1]

    correct(office, account, "2026-02-05", 1120, "2026-04-10")

    first, second, third = office.bills(account)
    assert (first.total, second.total, third) == (ohio_bill(120), ohio_bill(60), untouched)
    assert second.amount_due + sum(to_come(account)) == ohio_bill(120) + 2 * ohio_bill(60)
    mail = [Message.objects.get(key=f"bill:{bill.pk}").body for bill in (first, second)]
    assert "Pay only the amount due on the last" in mail[0]
    assert ["Please pay" in body for body in mail] == [False, True]


def test_a_read_corrected_to_below_an_earlier_estimate_rebills_the_estimate(office):
    account = estimated_march(office)
    bill_months(office, account, [60])

    correct(office, account, "2026-04-05", 1190, "2026-04-10")

    _, march, april = office.bills(account)
    assert (march.usage + april.usage, march.estimated) == (90, True)
    assert office.balance(account) == sum(map(ohio_bill, [100, march.usage, april.usage]))


def test_a_discarded_read_leaves_an_estimate_between_its_neighbours(office):
    account = billed(office, 100, 80)

    discard_read(office.stored_read(account, "2026-02-05"), why("2026-03-10"))

    first, second = office.bills(account)
    assert (first.estimated, first.usage + second.usage) == (True, 180)
    assert office.balance(account) == ohio_bill(first.usage) + ohio_bill(second.usage)


def test_an_exchange_on_the_day_of_an_estimate_bills_the_old_meters_true_last_read(office):
    account, day = estimated_march(office, **SHOP), on("2026-03-05")
    new = NewMeter(number="NEW", dials=4, unit=Unit.CCF, start_read=Decimal(0))

    exchange_meter(account, NewRead(office.meter(account), day, Decimal(1230)), new, Why(**AGAIN))
    bill_months(office, account, [70])

    assert totals(office, account) == [ohio_bill(100), ohio_bill(130), ohio_bill(70)]


def test_a_wrong_multiplier_is_put_right_on_past_and_future_bills(office):
    account = billed(office, 10, 8, multiplier=10)
    office.pay(account, "2026-03-10", ohio_bill(100) + ohio_bill(80))
    factors = {"multiplier": Decimal(5), "correction_factor": Decimal("1.1")}

    correct_meter_factors(office.meter(account), Why(**AGAIN), **factors)
    bill_months(office, account, [6])

    right = [ohio_bill(55), ohio_bill(44), ohio_bill(33)]
    assert totals(office, account) == right
    assert office.balance(account) == sum(right) - ohio_bill(100) - ohio_bill(80)
    with pytest.raises(Refusal, match="has those figures already"):
        correct_meter_factors(office.meter(account), Why(**AGAIN), **factors)
