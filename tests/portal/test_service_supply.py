from decimal import Decimal

from accounts.models import Alert
from supply.operations.assignment.commodity import determine_usage
from tariffs.book import shipped_paths
from tests.office import by_clerk
from tests.portal.kit import Visitor, at
from tests.supply.assignment import kit as assignment
from tests.supply.elections import kit as elections

_ELECTIVE = """
[[schedules.sco]]
title = "Standard Choice Offer"
source = "A test"
effective = 2025-11-01
unit = "mcf"
service = "supply"
charges = [{ code = "gas", description = "Gas", per = "usage", rate = 5 }]
"""


def test_a_customer_returns_to_company_supply_alone_but_only_asks_for_a_supplier(
    office, time_machine
):
    elections.set_up(office)
    account = elections.shop(office, "Harbor Gas")
    time_machine.move_to(at("2026-12-10"))
    shop = Visitor(account)
    assert "You can choose this from" in shop.open("supply").text
    assert "cannot be made online" in shop.send("choose_supply").text
    for _ in range(2):
        shop.send("supply_papers", supplier="supplier:Sound Energy")
    assert "Sound Energy" in Alert.objects.get(topic__contains="web").text
    assert not account.supply_elections.exists()

    time_machine.move_to(at("2028-03-10"))
    shop.force_login(shop.user)
    # A month's notice from March 10 runs past April 1.
    assert "from May 1, 2028" in shop.open("choose_supply").text
    assert "changes to: Gas from us" in shop.send("choose_supply").text
    assert elections.supplies(account)[-1] == ("2028-05-01", "company")
    shop.send("undo_supply")
    assert {name for _, name in elections.supplies(account)} == {"Harbor Gas"}


def test_the_elective_offer_needs_the_right_usage_and_is_undone_only_that_day(office, time_machine):
    time_machine.move_to(at("2026-03-10"))
    office.install(shipped_paths()[assignment.UTILITY].read_text("utf-8") + _ELECTIVE)
    assignment.load_suppliers(office, "Alder")
    account = assignment.open_shop(office, "S1", supplier="Alder")
    shop = Visitor(account)
    assert "With Alder" in shop.open("supply").text
    assert "cannot be made online" in shop.send("choose_supply").text

    determine_usage(account, Decimal(300), reason="A survey", **by_clerk("2026-03-10"))
    assert "Standard Choice Offer" in shop.open("choose_supply").text
    shop.send("choose_supply", price="0.01")
    assert "is cancelled" in shop.send("undo_supply").text
    shop.send("choose_supply")
    time_machine.move_to(at("2026-03-11"))
    assert "cannot be made online" in shop.send("undo_supply").text
    assert assignment.supply_of(account)[-1] == ("sco", "", "2026-03-10")
