"""Suppliers, offers and customers, loaded as an operator would load them."""

from fractions import Fraction

from accounts.models import Account
from supply.models import Supplier
from tests.arithmetic import cents

UTILITY = "enbridge-ohio"
SHOP = {"utility": UTILITY, "class": "commercial", "unit": "mcf", "dials": 6, "start_read": 0}


def load_suppliers(office, *names, **figures):
    usual = {"customers": 100, "annual_mcf": 0, "joined_date": "2025-01-01"}
    return office.load(
        "suppliers", [{"utility": UTILITY, "supplier": name} | usual | figures for name in names]
    )


def load_offers(office, month, *options, **prices):
    rows = [
        {"utility": UTILITY, "supplier": name, "month": month, "price": price}
        for name, posted in prices.items()
        for price in posted.split()
    ]
    return office.load("offers", rows, *options)


def open_shop(office, number, schedule="mrr", *, delivered=False, **columns):
    row = office.account_row(
        account=number, schedule=schedule, **SHOP | {"sales_tax": "0.08"} | columns
    )
    delivery = row | {"schedule": "ects-nr", "supplier": "", "sales_tax": ""}
    office.load("accounts", [row, delivery] if delivered else [row])
    return Account.objects.get(number=number)


def supplier(name):
    return Supplier.objects.get(name=name)


def supply_of(account):
    spans = account.spans.filter(service="supply").order_by("start_date")
    return [(each.schedule, each.supplier, str(each.start_date)) for each in spans]


def gas(mcf, price):
    return cents(Fraction(mcf) * Fraction(price))


def taxed(mcf, price, tax="0.08"):
    return gas(mcf, price) + cents(Fraction(gas(mcf, price)) * Fraction(tax))


def delivery(mcf):
    """At the example edition's rates."""
    return 40 + gas(mcf, "1.25")
