from django.utils import timezone

from accounts.models import Account
from billing.models import Bill, Payment
from common.staff.sections import list_url
from orders.models import Order
from orders.operations.raising import raise_order
from orders.rules.orders import Kind
from tests.gasworks.query_counts import queries_of

# The session, the user, two for permissions, the count and the rows; then one for each filter
# whose choices are records.
EXPECTED = {Account: 7, Bill: 7, Payment: 7, Order: 8}


def test_the_main_lists_make_a_fixed_number_of_queries(office, staff):
    office.load("accounts", [office.account_row() for _ in range(3)])
    office.price()
    for account in Account.objects.all():
        office.read(account, {"2026-02-04": 1100})
        office.pay(account, "2026-02-01", "10.00")
        raise_order(Kind.READ, account=account, actor="clerk", now=timezone.now())
    office.bill("2026-02-04")
    clerk = staff("Customer service")

    assert {model.objects.count() for model in EXPECTED} == {3}
    assert {model: len(queries_of(clerk, list_url(model))) for model in EXPECTED} == EXPECTED


def test_a_later_page_has_its_own_rows_in_order(office, staff):
    office.load("accounts", [office.account_row(account=str(n)) for n in range(152, 99, -1)])

    page = staff("Cashier").get(list_url(Account, p=2)).context["cl"].result_list

    assert [account.number for account in page] == ["150", "151", "152"]
