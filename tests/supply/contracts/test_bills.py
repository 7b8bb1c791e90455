"""What a contract does to bills."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.operations.amendments import change_by_hand
from accounts.operations.schedules import Terms, change_terms
from billing.documents.statements import combined_statement
from billing.operations.charges import charge_fee
from billing.queries.facts import load_facts
from common.money import format_money
from common.outcomes import Stored
from supply.operations.contracts import agreements, days, transitions
from supply.rules.contracts.agreements import Phasing
from tests.journeys.test_meters import exchange
from tests.office import RATE_20, by_clerk, on
from tests.supply.contracts import kit
from tests.supply.contracts.kit import because, bundled, clerk, load_days, refused, sign, with_tax

LATER = "2026-02-10"


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(kit.at(LATER)):
        yield


def totals(office, account):
    return [bill.total for bill in office.bills(account)]


def held(office):
    (row,) = office.export("exceptions")
    return row["reason"]


def test_overrun_holds_the_bill_until_its_schedule_is_there_and_is_never_billed_twice(office):
    plant = office.open(**RATE_20)
    sign(plant)
    load_days(office, "contract-volumes", plant, {"2026-01-05": 23_000, "2026-02-04": 99_000})
    office.read_and_bill(plant, {"2026-02-04": 301_000})
    assert "3,000 m³ of the gas from 2026-01-05 to 2026-02-04" in held(office)
    assert "schedule rate-25, which book enbridge-union-north lacks" in held(office)

    office.install(kit.BOOK + kit.RATE_25)
    own_price = Terms(schedule="rate-25", negotiated={"overrun": "0.05"})
    change_terms(plant, own_price, start_date=plant.start_date, actor="clerk")
    office.bill(LATER)

    assert totals(office, plant) == [with_tax(*bundled(297_000, 30)) + with_tax((3_000, "0.05"))]


def test_volumes_that_come_after_the_bill_are_kept_and_correct_it_once_they_can(office):
    plant = office.open(**RATE_20)
    sign(plant)
    office.read_and_bill(plant, {"2026-02-04": 301_000})

    load_days(office, "contract-volumes", plant, {"2026-01-20": 23_000})
    assert "await a correction" in office.messages
    assert "rate-25" in kit.open_alerts()[0]
    assert totals(office, plant) == [with_tax(*bundled(300_000, 30))]

    office.install(kit.BOOK + kit.RATE_25)
    office.daily(LATER)
    assert totals(office, plant) == [with_tax(*bundled(297_000, 30)) + with_tax((3_000, "0.07"))]
    assert kit.open_alerts() == []

    load_days(office, "contract-volumes", plant, {"2026-01-20": 400_000}, reason="A slip")
    assert "the meters recorded only 300,000" in kit.open_alerts()[0]
    days.withdraw_entry(plant.contracts.get().days.get(withdrawn=False), **because(LATER))
    assert totals(office, plant) == [with_tax(*bundled(300_000, 30))]


def test_a_transition_inside_a_period_follows_its_meters_read_and_its_exchange(office):
    row = office.account_row(account="P", **RATE_20, start_read=0)
    office.load("accounts", [row, row | {"meter": "KILN"}])
    plant = office.open(**row)
    kiln = Phasing(on("2026-01-15"), on("2026-06-01"), office.meter(plant).pk, Decimal(6_000))
    contract = sign(plant)
    transitions.begin_transition(contract, "commissioning", kiln, **because(LATER))
    office.read(plant, {"2026-01-15": 1_000}, type="check")
    exchange(office, plant, "2026-01-25", 21_000, unit="m3", dials=8)
    office.load("reads", [{"meter": "M-P", "date": "2026-02-04", "read": 299_000}])
    office.read_and_bill(plant, {"2026-02-04": 30_000})

    assert totals(office, plant) == [
        with_tax(*bundled(300_000, 30, share=Fraction(1, 3)))
        + with_tax(*bundled(300_000, 30, charged=14_000, share=Fraction(2, 3)))
        + with_tax((50_000, "0.032162"), (50_000, "0.041351"))
    ]
    with refused("must end by 2027-01-15"):
        transitions.move_transition_end(
            contract.transitions.get(), on("2027-01-16"), **because(LATER)
        )
    with refused("must end by 2027-01-15"):
        again = kiln._replace(start_date=on("2026-12-01"), end_date=on("2027-02-01"))
        transitions.begin_transition(contract, "commissioning", again, **because(LATER))

    agreements.set_contract_end(contract, contract.start_date, **because(LATER))
    assert totals(office, plant) == [with_tax(*bundled(350_000, 30))]


def test_storage_is_billed_on_its_own_days_and_its_excess_only_once_authorized(office):
    plant = office.open(**kit.OWN_TRANSPORT, storage_withdrawn=999)
    contract = sign(plant, storage=100)
    more = kit.rights(storage=130)
    agreements.amend_contract(contract, more, start_date=on("2026-01-25"), **because(LATER))
    load_days(office, "storage-withdrawals", plant, {"2026-01-24": 130, "2026-01-25": "100.02"})
    office.read_and_bill(plant, {"2026-02-04": 301_000})

    def storage():
        (bill,) = office.bills(plant)
        lines = bill.lines.filter(code__in=["storage-commodity", "storage-overrun"])
        return [str(line.amount) for line in lines]

    assert storage() == ["25.00", "25.01"]
    assert "On 2026-01-24, 30 GJ" in kit.open_alerts()[0]
    day = {"start_date": on("2026-01-24"), "last_day": on("2026-01-24")}
    days.authorize_overrun(contract, Decimal(50), **day, **because(LATER))
    assert (storage(), kit.open_alerts()) == (["25.00", "25.41", "25.01"], [])
    days.withdraw_entry(contract.authorizations.get(), **because(LATER))
    assert (storage(), len(kit.open_alerts())) == (["25.00", "25.01"], 1)


def test_a_cost_that_the_accounts_terms_no_longer_charge_holds_the_bill(office):
    plant = office.open(**kit.OWN_TRANSPORT)
    contract, cost = sign(plant, upstream=True), {"dawn_fuel": Decimal("12.50")}
    days.pass_through(contract, cost, day=on("2026-01-20"), reference="T-1", **clerk(LATER))
    with refused("There is already the charge"):
        days.pass_through(contract, cost, day=on("2026-01-21"), reference="t-1", **clerk(LATER))
    with refused("Withdraw them first"):
        agreements.amend_contract(
            contract, kit.rights(), start_date=plant.start_date, **because(LATER)
        )

    terms = Terms(schedule="rate-20", inputs={"zone": "north-east", "supply": "bundled"})
    change_terms(plant, terms, start_date=plant.start_date, actor="clerk")
    office.read_and_bill(plant, {"2026-02-04": 301_000})

    assert "Rate C1 fuel comes to 12.5" in held(office)


def test_locations_are_never_pooled_and_their_statement_is_the_sum_of_their_bills(office):
    owner = RATE_20 | {"customer_number": "C1"}
    east, west = office.open(**owner), office.open(**owner)
    sign(east, firm=9_000, interruptible=5_000)
    with refused("this one has 13,999. Other locations do not count"):
        sign(west, firm=13_999)
    sign(west, firm=14_000)
    for each in (east, west):
        office.read_and_bill(each, {"2026-02-04": 201_000})

    alone = [with_tax(*bundled(200_000, 30, demand)) for demand in (9_000, 14_000)]
    assert totals(office, east) + totals(office, west) == alone
    (cover,) = combined_statement(east.customer, on(LATER)).covers
    assert cover.table.total[3] == format_money(sum(alone))
    fee = charge_fee(east, "rider-g", cost=Decimal(20), **by_clerk(LATER))
    assert fee.amount == Decimal("22.60")

    def queries(*accounts):
        with CaptureQueriesContext(connection) as captured:
            load_facts([each.pk for each in accounts])
        return len(captured)

    assert queries(east) == queries(east, west)


def test_a_book_may_take_the_heat_value_of_the_month_of_service(office):
    office.install(kit.BOOK.replace('unit = "MJ/m³"\n', 'unit = "MJ/m³"\nas_of = "period-end"\n'))
    plant = office.open(**RATE_20 | {"supply": "sales", "start_date": "2026-01-01"})
    office.price("37.89", "2026-01-01", "heat_value", kit.UTILITY)
    office.price("40", "2026-02-01", "heat_value", kit.UTILITY)

    office.read_and_bill(plant, {"2026-02-01": 301_000})

    assert totals(office, plant) == [with_tax(*bundled(300_000, 31), (300_000, "0.110054"))]


def test_a_bill_with_only_some_days_volumes_is_flagged_until_the_rest_come(office):
    plant = office.open(**RATE_20)
    sign(plant)
    volumes = [(plant.start_date + timedelta(days=n), 10_000) for n in range(30)]
    load_days(office, "contract-volumes", plant, dict(volumes[:27]))
    office.read_and_bill(plant, {"2026-02-04": 301_000})
    assert "3 of its contract's 30 days, the first 2026-02-01" in held(office)

    load_days(office, "contract-volumes", plant, dict(volumes[:28]))
    assert "2 of its contract's 30 days" in held(office)
    load_days(office, "contract-volumes", plant, dict(volumes))
    assert office.problems(plant) == []
    assert [bill.total for bill in plant.bills.all()] == [with_tax(*bundled(300_000, 30))]


def test_neither_a_file_nor_the_general_job_changes_what_was_agreed(office):
    plant = office.open(**RATE_20)
    agreements.set_contract_end(sign(plant, "2027-01-05"), on("2028-01-05"), **because(LATER))

    def reload(end):
        new = agreements.NewContract(plant, plant.start_date, on(end), kit.rights())
        return agreements.load_contracts([new], **clerk(LATER))[0]

    assert reload("2027-01-05") is reload("2028-01-05") is Stored.ALREADY_THERE
    assert "end_date 2028-01-05, not 2029-01-05" in str(reload("2029-01-05"))
    for terms, job in [
        (Terms(schedule="rate-20", negotiated={"customer": "5"}), "Agree prices"),
        (Terms(schedule="rate-20-commissioning"), "Agree a transition period"),
    ]:
        with refused(job):
            change_by_hand(plant, terms, start_date=on(LATER), actor="clerk", reason="Asked")
