"""An edition of the Enbridge Ohio book with the schedules that its filing lacks.

Every rate here is made up. An operator adds its own filed ones in the same way.
"""

from tariffs.book import read_source, shipped_paths

UTILITY = "enbridge-ohio"
DELIVERY = "ects-nr"

_INPUT = """
[inputs.{name}]
label = "{label} (example)"
type = "price"
unit = "$/Mcf"
"""
_DELIVERY = f"""
[[schedules.{DELIVERY}]]
title = "ECTS-NR delivery (example rates)"
source = "Example"
effective = 2025-11-01
unit = "mcf"
classes = ["commercial", "industrial", "public"]
charges = [
  {{ code = "service", description = "Basic service charge", per = "month", rate = 40.00 }},
  {{ code = "delivery", description = "Delivery", per = "usage", rate = 1.25 }},
]
"""
_SUPPLY = """
[[schedules.{code}]]
title = "{title} (example rates)"
source = "Example"
effective = 2025-11-01
unit = "mcf"
service = "supply"
regulated = {regulated}

[[schedules.{code}.charges]]
code = "commodity"
description = "Gas supply"
category = "{category}"
per = "usage"
rate = {rate}

[[schedules.{code}.charges]]
code = "sales-tax"
description = "Ohio sales and use tax"
fraction = {{ input = "sales_tax" }}
on = ["commodity"]

[reserved.{code}]
joining = "Record a choice of supply"
leaving = "Record a choice of supply"
hands_on_supplier = false
exemptions = ["sales_tax"]
"""
_FROM_THE_UTILITY = {"regulated": "true", "category": "gas"}
_BY_CONTRACT = {
    "regulated": "false",
    "category": "supplier",
    "rate": '{ input = "contract_price" }',
}


def example_edition() -> str:
    return "".join(
        [
            read_source(shipped_paths()[UTILITY]),
            "\n# Examples, not filed rates.\n",
            _INPUT.format(name="contract_price", label="The price agreed with a supplier"),
            _DELIVERY,
            _SUPPLY.format(
                code="sso", title="Standard Service Offer", rate="5.40", **_FROM_THE_UTILITY
            ),
            _SUPPLY.format(
                code="sco", title="Standard Choice Offer", rate="5.10", **_FROM_THE_UTILITY
            ),
            _SUPPLY.format(code="energy-choice", title="Energy Choice contract", **_BY_CONTRACT),
            _SUPPLY.format(code="aggregation", title="Governmental aggregation", **_BY_CONTRACT),
        ]
    )
