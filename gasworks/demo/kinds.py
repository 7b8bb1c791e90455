"""The sorts of customer in the demo. Every input here is an example, not a filed figure."""

from dataclasses import replace

from common.units import Unit
from gasworks.demo import example_rates
from gasworks.demo.company import Kind
from tariffs.book import CustomerClass

HOME = Kind(
    utility="ohio-gas",
    place="Exampleton, OH 43500",
    schedule="general-service",
    customer_class=CustomerClass.RESIDENTIAL,
)
SHOP = replace(HOME, customer_class=CustomerClass.COMMERCIAL, size=5, dials=5)
PLANT = replace(
    HOME, schedule="transportation", customer_class=CustomerClass.INDUSTRIAL, size=150, dials=7
)
MGS_SE = Kind(
    utility="southern-connecticut",
    place="Sampleport, CT 06400",
    schedule="mgs-se",
    size=12,
    dials=6,
    inputs={"main": "on", "supply": "company", "demand_meter": False, "mdq": 85},
)
_MGS_SE_OFF_MAIN = replace(MGS_SE, inputs=MGS_SE.inputs | {"main": "off", "supply": "third-party"})
RATE_20 = Kind(
    utility="enbridge-union-north",
    place="Specimen Falls, ON P0T 0A0",
    schedule="rate-20",
    customer_class=CustomerClass.INDUSTRIAL,
    size=3000,
    dials=9,
    unit=Unit.M3,
    inputs={"zone": "north-west", "supply": "sales", "contract_demand": 24_000},
)
RATE_20_BUNDLED = replace(
    RATE_20, inputs=RATE_20.inputs | {"zone": "north-east", "supply": "bundled"}
)
SUPPLIERS = ("Example Energy", "Sample Gas Supply", "Specimen Fuels", "Placeholder Gas Marketing")
MRR = Kind(
    utility=example_rates.UTILITY,
    place="Mockingham, OH 44100",
    schedule="mrr",
    size=8,
    dials=5,
    supplier=SUPPLIERS[0],
    delivery=example_rates.DELIVERY,
)

POPULATION = (
    (HOME, 190),
    (SHOP, 30),
    (PLANT, 4),
    (MGS_SE, 14),
    (_MGS_SE_OFF_MAIN, 6),
    (RATE_20, 2),
    (RATE_20_BUNDLED, 2),
    *((replace(MRR, supplier=name), 5) for name in SUPPLIERS),
)

PRICES = (
    ("ohio-gas", "expected_gas_cost", "0.5600", "0.0110"),
    ("ohio-gas", "refund_adjustment", "-0.0021", "0"),
    ("ohio-gas", "actual_adjustment", "0.0184", "0"),
    ("ohio-gas", "balance_adjustment", "-0.0035", "0"),
    ("southern-connecticut", "gas_cost", "0.7100", "0.0140"),
    ("southern-connecticut", "design_degree_days", "63", "0"),
    ("enbridge-union-north", "heat_value", "38.9", "0"),
    ("enbridge-ohio", "sales_tax", "0.0725", "0"),
)
"""Utility, series, its value in July, and what it gains for each month nearer to January."""
