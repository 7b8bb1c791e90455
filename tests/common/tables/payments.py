"""A small table that the tests save in many ways."""

from decimal import Decimal

from common.tables import Column, open_table

COLUMNS = [Column("account"), Column("name"), Column("amount", numeric=True)]
CLEAN = "account,name,amount\n007,José,1234.50\n008,Zoë,-12.00\n"
EXPECTED = [("007", "José", Decimal("1234.50")), ("008", "Zoë", Decimal("-12.00"))]


def read(path, **options):
    with open_table(path, COLUMNS, **options) as table:
        return [(row.identifier("account"), row.text("name"), row.money("amount")) for row in table]
