"""A bill's gas is counted once, and a supplier's money is not revenue."""

from accounts.operations.schedules import Terms, change_terms
from gasworks.demo.example_rates import example_edition
from tests.gasworks.reports.kit import FEBRUARY, report
from tests.office import on
from tests.supply.assignment.kit import UTILITY, load_offers, load_suppliers, open_shop


def test_a_change_of_schedule_shares_the_gas_by_days(office):
    office.price()
    shop = office.open(**{"class": "commercial"})
    in_mcf = office.open(unit="mcf", **{"class": "commercial"})
    moved = Terms(schedule="transportation", inputs={"balancing": False})
    change_terms(shop, moved, start_date=on("2026-01-15"), actor="pat")  # After 10 of 30 days.
    office.read(in_mcf, {"2026-02-04": 1007})
    office.read_and_bill(shop, {"2026-02-04": 1300})

    assert [line.split(",")[:4] for line in report(office, "revenue", *FEBRUARY)] == [
        ["general-service", "commercial", "Ccf", "170"],  # With 7 Mcf, which is billed as 70 Ccf.
        ["transportation", "commercial", "Ccf", "200"],
    ]


def test_supply_beside_delivery_adds_no_volume_and_no_revenue(office):
    office.install(example_edition())
    load_suppliers(office, "A")
    load_offers(office, "2026-01", A="5.00")
    load_offers(office, "2025-12", A="5.00")
    shop = open_shop(office, "1", delivered=True, supplier="A")
    office.read_and_bill(shop, {"2026-02-04": 20})

    assert report(office, "revenue", *FEBRUARY, utility=UTILITY) == [
        "ects-nr,commercial,Mcf,20,65.00,0.00,0.00,0.00,65.00",  # 40.00, and 1.25 an Mcf.
        "mrr,commercial,Mcf,0,0.00,0.00,0.00,0.00,0.00",
    ]
    assert "Billed for suppliers, 100.00 against 100.00" in office.messages
    (tax,) = report(office, "tax", *FEBRUARY, utility=UTILITY)
    assert tax == "sales-tax,Ohio sales and use tax,8.00,0.00,8.00"
