"""The jobs on an account's page that do, one at a time, what a file does by the thousand."""

from html import unescape

import pytest
import time_machine

from accounts.models import Account, Cycle
from accounts.operations.reads import void_read
from tariffs.book import shipped_paths
from tariffs.models import Utility
from tests.arithmetic import mgs_se_bill, ohio_bill
from tests.office import MGS_SE, RATE_20

ACCOUNTS = "/admin/accounts/account/"
NEW_ACCOUNT = {
    "schedule": "ohio-gas general-service",
    "customer_class": "residential",
    "name": "Zoë Example",
    "address": "1 Elm St",
    "number": "007",
    "start_date": "2026-01-05",
    "new_meter": "M1",
    "start_read": "1000",
}


@pytest.fixture
def do(office, staff):
    """Opens a job's form, changes some fields, sends it, and gives the text of the next page."""
    with time_machine.travel("2026-03-10 12:00 +0000"):
        clerk = staff("Billing")

        def submit(slug, account=None, **changes):
            url = f"{ACCOUNTS}{f'{account.pk}/' if account else ''}do/{slug}/"
            shown = {each.name: each.value() for each in clerk.get(url).context["job"]}
            assert changes.keys() <= shown.keys()
            values = {name: value for name, value in (shown | changes).items() if value is not None}
            response = clerk.post(url, values, follow=True)
            assert response.status_code == 200
            return unescape(response.text)

        yield submit


def fresh(account):
    return Account.objects.get(pk=account.pk)


def test_an_account_opened_and_read_by_hand_is_billed(office, do):
    office.price()

    assert "Opened account 007" in do("open-an-account", **NEW_ACCOUNT)
    account = Account.objects.get()
    assert "The read is recorded" in do("enter-a-read", account, **read("M1", 1120))
    office.bill("2026-02-04")

    assert office.balance(account) == ohio_bill(120)
    assert account.events.first().actor == "billing"


def read(meter, value, day="2026-02-04"):
    return {"meter": meter, "day": day, "value": value, "type": "actual"}


def test_a_second_location_shares_its_customer_and_may_be_unmetered(office, do):
    first = office.open(account="1")
    lamp = {"name": "", "number": "", "new_meter": "", "start_read": "", "unmetered_usage": "18"}

    do("open-an-account", **NEW_ACCOUNT | lamp, same_customer_as="1")

    second = first.customer.accounts.exclude(pk=first.pk).get()
    assert (second.unmetered_usage, len(second.number)) == (18, 10)


def test_an_account_that_cannot_be_opened_says_why(office, do):
    office.open(account="1")
    elsewhere = Cycle.objects.create(utility=Utility.objects.get(code="enbridge-ohio"), code="A")

    for change, cause in [
        ({"number": "1"}, "Account 1 exists already"),
        ({"name": ""}, "Give either the customer's name"),
        ({"name": "", "same_customer_as": "2"}, "Unknown account 2"),
        ({"name": "", "same_customer_as": "1", "phone": "555-0100"}, "Leave them blank"),
        ({"new_meter": "M-1"}, "Meter M-1 serves account 1"),
        ({"new_meter": ""}, "Enter the new meter's number"),
        ({"start_read": ""}, "Enter the new meter's read"),
        ({"start_read": "10000"}, "does not fit a meter with 4 dials"),
        ({"multiplier": "0"}, "multiplier must be more than zero"),
        ({"cycle": elsewhere.pk}, "belongs to another utility"),
        ({"schedule": "enbridge-ohio mrr"}, "not open to residential customers"),
    ]:
        assert cause in do("open-an-account", **NEW_ACCOUNT | change)
    assert Account.objects.count() == 1


def test_a_read_is_entered_once_and_never_ahead_of_time(office, do):
    account = office.open(account="1")
    do("enter-a-read", account, **read("M-1", 1120))

    assert "on record already" in do("enter-a-read", account, **read("M-1", 1120))
    assert "already reads 1120" in do("enter-a-read", account, **read("M-1", 1130))
    assert "in the future" in do("enter-a-read", account, **read("M-1", 1200, "2026-03-11"))
    assert office.meter(account).reads.count() == 2


def test_a_person_may_enter_a_read_that_was_voided(office, do):
    account = office.open(account="1")
    office.read(account, {"2026-02-04": 1120})
    void_read(office.stored_read(account, "2026-02-04"))

    do("enter-a-read", account, **read("M-1", 1120))

    assert office.stored_read(account, "2026-02-04").entered_by == "billing"


def test_edited_details_are_recorded_in_words(office, do):
    account = office.open(cycle="A", route="R")
    do("edit-details", account)
    assert account.events.count() == 1

    do("edit-details", account, email="pat@example.com", paperless="on", route_order=3)

    assert fresh(account).paperless
    assert account.events.latest("pk").summary == (
        "Changed email from none to pat@example.com. Changed route order from 0 to 3. "
        "Changed paperless from no to yes."
    )


def test_a_paperless_account_never_loses_its_email_address(office, do):
    owner = {"customer_number": "C1", "email": "pat@example.com"}
    paperless, sibling = office.open(account="1", paperless="yes", **owner), office.open(**owner)
    office.open(account="3")

    assert "Account 1 is paperless" in do("edit-details", sibling, email="")
    linking = do("link-to-another-accounts-customer", paperless, other="3", reason="One owner")
    assert "has no e-mail address" in linking
    assert fresh(paperless).customer.email == "pat@example.com"


def test_two_accounts_are_linked_to_one_customer(office, do):
    first, second = office.open(account="1"), office.open(name="P. Example")

    do("link-to-another-accounts-customer", second, other="1", reason="One owner")

    assert fresh(second).customer == first.customer


def test_changed_inputs_price_the_next_bill(office, do):
    account = office.open(**MGS_SE, mdq=20)
    office.read(account, {"2026-02-04": 1400})
    change = {"start_date": "2026-01-05", "reason": "New boiler"}

    assert "not negotiable" in do("change-schedule-or-inputs", account, negotiated="x=1", **change)
    do("change-schedule-or-inputs", account, input_mdq="50", **change)
    office.bill("2026-02-04")

    assert office.balance(account) == mgs_se_bill(400, mdq=50)


def test_one_of_two_schedules_is_dropped(office, do):
    book = shipped_paths()["enbridge-ohio"].read_text("utf-8")
    office.install(
        book
        + '[[schedules.delivery]]\ntitle = "Delivery"\nsource = "A test"\n'
        + 'effective = 2025-11-01\nunit = "mcf"\n[[schedules.delivery.charges]]\n'
        + 'code = "delivery"\ndescription = "Delivery"\nper = "usage"\nrate = 1\n'
    )
    shop = {"account": "1", "utility": "enbridge-ohio", "class": "commercial"}
    office.open(schedule="delivery", **shop)
    account = office.open(schedule="mrr", **shop)

    left = {"end_date": "2026-03-01", "reason": "Left"}
    assert "rules of its own" in do("drop-one-of-its-schedules", account, service="supply", **left)
    do("drop-one-of-its-schedules", account, service="delivery", **left)

    assert [span.schedule for span in account.spans.filter(end_date=None)] == ["mrr"]


def test_a_meter_is_added_only_where_the_book_allows_several(office, do, staff):
    plant, house = office.open(**RATE_20), office.open()

    do("add-a-meter", plant, day="2026-02-01", new_meter="M2", unit="m3", start_read="0")
    refused = staff("Administrator").get(f"{ACCOUNTS}{house.pk}/do/add-a-meter/", follow=True)

    assert plant.installations.count() == 2
    assert "does not apply here" in refused.text


def test_a_cashier_may_do_none_of_these(office, staff):
    account, cashier = office.open(), staff("Cashier")
    jobs = ("enter-a-read", "edit-details", "change-schedule-or-inputs", "add-a-meter")

    for path in ("do/open-an-account/", *(f"{account.pk}/do/{job}/" for job in jobs)):
        assert cashier.post(ACCOUNTS + path).status_code == 403
