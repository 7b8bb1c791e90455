"""Those who are invoiced but take no gas: a municipality, a developer."""

from datetime import date

from accounts.models import Account, Customer, Premises
from accounts.operations.opening import NewAccount, open_account, unused_account_number
from accounts.rules.premises import Gas
from common.refusals import Refusal
from tariffs.book import CustomerClass
from tariffs.models import Utility


def open_party_account(
    utility: Utility,
    name: str,
    address: str,
    *,
    customer: Customer | None = None,
    actor: str,
    today: date,
) -> Account:
    """It has no schedule, so no bill: each charge falls due by itself. Mail goes to `address`.

    `customer` may be on record or not yet saved, and takes the place of `name`.
    """
    customer = customer or Customer(name=name.strip())
    if not (customer.name and address.strip()):
        raise Refusal("A party needs a name, and an address for its invoices.")
    new = NewAccount(
        number=unused_account_number(),
        utility=utility,
        customer=customer,
        premises=Premises(address=address.strip(), gas=Gas.OFF.value),
        customer_class=CustomerClass.COMMERCIAL,
        start_date=today,
        terms=None,
    )
    return open_account(new, actor=actor)
