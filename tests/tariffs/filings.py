"""Each shipped schedule's lines, worked out from its filing with none of the product's code.

Usage is in the filing's own unit. Lines of nothing are left out, as they are on a bill.
"""

from fractions import Fraction

from tests.arithmetic import cents


def ohio_gas(ccf, days, gas_cost=0, balancing=False):
    months = _whole_months(days)
    lines = _lines(
        (months, "9.08"),
        *_blocks(ccf, 10_000 * months, "0.15443", "0.09518"),
        (ccf / 10, "0.0071"),
        (ccf / 10, "0.0348"),
        (months, "2.25"),
        (ccf, gas_cost),
        (ccf * balancing, "0.00381"),
    )
    return _taxed(lines, "0.049869")


def mgs_se(ccf, days, main, supply, demand_meter, mdq, gas_cost=None):
    months = 1 if 28 <= days <= 34 else Fraction(days, 30)
    demand = max(14, int(Fraction(mdq) + Fraction(1, 2))) * months
    customer, per_demand, first, rest, supply_demand = {
        "on": ("93.25", "1.4260", "0.2624", "0.0640", "0.1112"),
        "off": ("110.20", "1.6852", "0.3101", "0.0756", "0.1314"),
    }[main]
    return _lines(
        (months, customer),
        (months * demand_meter, "14.14"),
        (demand, per_demand),
        *_blocks(ccf, 300 * months, first, rest),
        (demand, "0.3968"),
        (ccf, "0.0460"),
        (ccf, "0.03341524"),
        (demand, supply_demand),
        (ccf, gas_cost if supply == "company" else "0.0282"),
    )


def rate_20(m3, days, zone, supply, contract_demand, heat_value=None, telemetry=False, **storage):
    months, demand = _whole_months(days), Fraction(contract_demand)
    terms = [
        (months, "1162.11"),
        *_blocks(demand * months, 70_000 * months, "0.370326", "0.218687"),
        *_blocks(m3, 852_000 * months, "0.007812", "0.005563"),
    ]
    if supply == "transportation":
        terms += [
            (months * telemetry, "264.07"),
            (months * Fraction(storage.get("storage_entitlement", 0)), "18.160"),
            (storage.get("storage_withdrawn", 0), "0.250"),
            (storage.get("storage_overrun", 0), "0.847"),
        ]
    else:
        west = zone == "north-west"
        terms += [
            (demand * months, "0.325267" if west else "0.390785"),
            (min(m3, demand * days * Fraction("0.4")), "0.018300" if west else "0.013378"),
        ]
    return _taxed(_lines(*terms, _commodity(m3, zone, supply, heat_value)), "0.13")


def commissioning(m3, days, zone, supply, heat_value=None):
    lines = _lines(
        (_whole_months(days), "1162.11"),
        (m3, "0.032162"),
        (m3 * (supply != "transportation"), "0.041351" if zone == "north-west" else "0.035702"),
        _commodity(m3, zone, supply, heat_value),
    )
    return _taxed(lines, "0.13")


def mrr(mcf, days, supplier_price, median_price, sales_tax):
    return _taxed(_lines((mcf, min(Fraction(supplier_price), Fraction(median_price)))), sales_tax)


def _commodity(m3, zone, supply, heat_value):
    adjusted = m3 * Fraction(heat_value) / Fraction("37.89") if supply == "sales" else 0
    return adjusted, "0.110054" if zone == "north-west" else "0.195913"


def _whole_months(days):
    return 1 if days <= 45 else (days + 15) // 30


def _blocks(quantity, edge, first, rest):
    return (min(quantity, edge), first), (max(quantity - edge, 0), rest)


def _lines(*terms):
    amounts = (cents(Fraction(quantity) * Fraction(rate)) for quantity, rate in terms)
    return [amount for amount in amounts if amount]


def _taxed(lines, rate):
    return lines + _lines((sum(lines), rate))
