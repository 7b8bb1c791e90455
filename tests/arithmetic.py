"""Bills worked out from the filings in exact fractions, with none of the product's code."""

from decimal import Decimal
from fractions import Fraction


def cents(value):
    """Half away from zero."""
    value = Fraction(value)
    whole = int(abs(value) * 100 + Fraction(1, 2))
    return Decimal(whole if value >= 0 else -whole).scaleb(-2)


def ohio_bill(ccf, gas_cost="0.6012", months=1):
    """General Service: Sheets 9, 12, 13, 14 and 17, then Sheet 11's tax."""
    ccf = Fraction(ccf)
    first = min(ccf, 10_000 * months)
    charges = sum(
        cents(quantity * Fraction(rate))
        for quantity, rate in [
            (months, "9.08"),
            (first, "0.15443"),
            (ccf - first, "0.09518"),
            (ccf / 10, "0.0071"),
            (ccf / 10, "0.0348"),
            (months, "2.25"),
            (ccf, gas_cost),
        ]
    )
    return with_ohio_tax(charges)


def with_ohio_tax(charges):
    return Decimal(charges) + cents(Fraction(charges) * Fraction("0.049869"))


def mgs_se_bill(ccf, mdq, days=30):
    """On-main, third-party supply, with a demand meter: section 7."""
    ccf = Fraction(ccf)
    months = 1 if 28 <= days <= 34 else Fraction(days, 30)
    first = min(ccf, 300 * months)
    return sum(
        cents(quantity * Fraction(rate))
        for quantity, rate in [
            (months, "93.25"),
            (months, "14.14"),
            (mdq * months, "1.4260"),
            (first, "0.2624"),
            (ccf - first, "0.0640"),
            (mdq * months, "0.3968"),
            (ccf, "0.0460"),
            (ccf, "0.03341524"),
            (mdq * months, "0.1112"),
            (ccf, "0.0282"),
        ]
    )
