"""What the ledger says is owed to each supplier."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from billing.models import LedgerRow
from billing.models.ledger import OF_SUPPLIERS
from billing.rules.chart import GL, Kind
from common.money import NO_MONEY
from supply.models import Supplier
from tariffs.models import Utility


@dataclass
class Payable:
    name: str = ""
    billed: Decimal = NO_MONEY
    cancelled: Decimal = NO_MONEY
    remitted: Decimal = NO_MONEY

    @property
    def owed(self) -> Decimal:
        """Negative once a rebill has taken back more than is left unpaid."""
        return self.billed - self.cancelled - self.remitted


def payables(utility: Utility, until: date = date.max) -> dict[str, Payable]:
    """The whole of the suppliers' ledger account, by the name on its rows in lower case."""
    rows = LedgerRow.objects.filter(
        OF_SUPPLIERS, posting__account__utility=utility, posting__date__lte=until
    )
    sums = rows.values_list("party", "credit", "posting__kind").annotate(total=Sum("amount"))
    found: dict[str, Payable] = defaultdict(Payable)
    for party, credit, kind, total in sums.order_by("party"):
        payable, is_credit = found[party.casefold()], credit == GL.SUPPLIER_PAYABLE
        payable.name = party
        if kind == Kind.REMITTANCE:
            payable.remitted += -total if is_credit else total
        elif is_credit:
            payable.billed += total
        else:
            payable.cancelled += total
    return dict(found)


def payable_to(supplier: Supplier) -> Payable:
    return payables(supplier.utility).get(supplier.name.casefold(), Payable(supplier.name))
