"""What the addresses about help with paying need."""

from decimal import Decimal

from accounts.operations.contacts import Person, name_third_party_online
from billing.operations.complaints import send_complaint
from tests.office import by_clerk
from tests.orders.kit import clerk_at

_TODAY = "2026-03-10"


def furnish(office, account):
    person = Person("Robin Example", "2 Sample Street", "robin@example.com")
    contact = name_third_party_online(account, person, **by_clerk(_TODAY))
    complaint = send_complaint(
        account,
        bill=office.bills(account)[-1],
        amount=Decimal("5.00"),
        reason="The read looks too high.",
        **clerk_at(_TODAY),
    )
    return {"contact": contact.pk, "complaint": complaint.pk}
