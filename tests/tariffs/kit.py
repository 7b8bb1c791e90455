"""Small books and quote requests for tests."""

from pathlib import Path

CASES = Path(__file__).parent / "cases"
HOME = {
    "book": "ohio-gas",
    "schedule": "general-service",
    "start": "2026-01-05",
    "end": "2026-02-04",
    "usage": "120",
    "unit": "ccf",
    "inputs": {"gas_cost": "0.6012"},
}
_INPUTS = """
zone = { label = "Zone", type = "choice", options = ["east", "west"] }
exempt = { label = "Exempt", type = "flag", default = false }
peak = { label = "Peak day", type = "demand", unit = "Ccf" }
stored = { label = "Gas stored", type = "quantity", unit = "GJ" }
offer = { label = "Offer", type = "price" }
cap = { label = "Cap", type = "price" }
levy = { label = "Levy", type = "fraction" }
heat = { label = "Heat content", type = "factor", unit = "therm/ccf" }
"""


def book(*tables, top="", inputs=""):
    return f"""
name = "small-gas"
title = "Small Gas"
currency = "USD"
time_zone = "America/Chicago"
payment_terms = [{{ source = "Sheet 1", effective = 2020-01-01, due_days = 21 }}]
{top}
[inputs]{_INPUTS}{inputs}
{"".join(tables)}"""


def schedule(*charges, effective="2020-01-01", unit="ccf", keys=""):
    return _version("schedules.small", "Sheet 2", effective, f'unit = "{unit}"\n{keys}', charges)


def rider(code, *charges, effective="2020-01-01", keys=""):
    return _version(f"riders.{code}", "Sheet 3", effective, keys, charges)


def charge(code, keys):
    return f'{{ code = "{code}", description = "{code.capitalize()}", {keys} }}'


def _version(place, source, effective, keys, charges):
    return f"""
[[{place}]]
title = "A title"
source = "{source}"
effective = {effective}
{keys}
charges = [{", ".join(charges)}]
"""
