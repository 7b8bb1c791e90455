from decimal import Decimal

import pytest

from accounts.operations.parties import open_party_account
from billing.documents.notices import as_text, blocks_of
from billing.operations.charges import post_charge
from billing.operations.invoices import send_invoice
from billing.rules.chart import GL, Entry, Kind
from common.refusals import Refusal
from tariffs.models import Utility
from tests.office import by_clerk, on


def party(name="Village of Sample"):
    ohio = Utility.objects.get(code="ohio-gas")
    return open_party_account(ohio, name, "1 Town Hall Square", **by_clerk("2026-05-01"))


def test_a_party_is_invoiced_and_never_billed(office):
    village = party()
    office.pay(village, "2026-05-02", 100)
    entries = [Entry(GL.CONTRIBUTIONS, Decimal(900))]
    charge = post_charge(village, Kind.CONSTRUCTION, "A main", entries, **by_clerk("2026-05-04"))

    invoice = send_invoice(charge, today=on("2026-05-04"))
    office.bill("2026-08-01")
    office.daily("2026-08-01")

    assert "Please pay $800.00 by May 19, 2026" in as_text(blocks_of(invoice))
    assert (office.bills(village), office.problems(village)) == ([], [])
    assert list(village.notices.all()) == [invoice]
    assert office.balance(village) == 800


def test_a_party_needs_a_name(office):
    with pytest.raises(Refusal, match="needs a name"):
        party(" ")
