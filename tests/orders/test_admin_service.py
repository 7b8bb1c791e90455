"""Applications, and the jobs on an account's page that start and stop service."""

import pytest
import time_machine

from accounts.models import Account
from common.staff.sections import list_url, page_url
from orders.models import Application, Order
from tests.office import MGS_SE, on
from tests.orders import kit
from tests.orders.screens import NOW, REASON, TODAY, job, read_of, tab, words

NEW_PREMISES = "take-an-application-for-new-premises"
NEXT_OCCUPANT = "apply-for-the-next-occupant"
HOUSE = {"address": "9 New Road", "schedule": "ohio-gas general-service"}
SOON = {"wanted_date": "2026-03-16"}


@pytest.fixture
def clerk(office, staff):
    with time_machine.travel(NOW, tick=False):
        yield staff("Customer service")


def test_an_application_for_new_premises_ends_in_an_account(office, clerk, staff):
    form = job(clerk, Application, NEW_PREMISES)
    assert "Give either the applicant's name" in form.send(**HOUSE, wanted_date=TODAY)
    assert "2026-03-13 at the earliest" in form.send(name="Robin Newcomer")
    assert "is accepted" in form.send(short_notice="on")
    form.send()

    turn_on = job(staff("Dispatcher"), Order.objects.get(), "complete")
    assert "A new meter needs this" in turn_on.send(start_read="0")
    turn_on.send(new_meter="N1", leak_test_passed="True", piping_inspected_by="The county")

    account = Account.objects.get()
    assert (account.customer.name, office.meter(account).number) == ("Robin Newcomer", "N1")
    assert f"New account {account}" in words(clerk.get(page_url(Application.objects.get())))
    assert "Started" in words(clerk.get(list_url(Application)))


def test_an_application_carries_the_inputs_of_its_schedule(office, clerk):
    inputs = {name: MGS_SE[name] for name in ("main", "supply", "demand_meter")}
    job(clerk, Account, NEW_PREMISES).send(
        name="Example Works",
        address="2 Quay Street",
        schedule="southern-connecticut mgs-se",
        customer_class="commercial",
        **SOON,
        **{f"southern-connecticut:{name}": value for name, value in inputs.items()},
    )

    assert Application.objects.get(status="accepted").inputs == inputs


def test_a_namesake_must_be_ruled_in_or_out_before_the_decision(office, clerk):
    debtor = office.open(opening_balance=75, address="4 Old Street")
    first = job(clerk, Application, NEW_PREMISES)

    page = first.send(name="pat example", **HOUSE, **SOON)

    assert f"{debtor.number}, 4 Old Street" in page
    assert "$75.00" in page
    assert not Application.objects.exists()
    page = first.again().send(namesake="nobody")
    assert "is accepted" in page
    assert "Customers with the same name" in page

    second = job(clerk, Application, NEW_PREMISES)
    second.send(name="Pat Example", **HOUSE, **SOON)
    assert "owes $75.00" in second.again().send(namesake=debtor.customer_id)


def test_a_refusal_is_decided_again_arranged_and_withdrawn(office, clerk):
    debtor, home = office.open(opening_balance=75), office.open(name="Sam Leaving")
    page = job(clerk, home, NEXT_OCCUPANT).send(same_customer_as=debtor.number, **SOON)
    application = Application.objects.get()

    assert "refused for now" in page
    assert str(application) in words(clerk.get(page_url(home)))
    assert "owes $75.00" in job(clerk, application, "decide-again").send()
    page = job(clerk, application, "record-an-arrangement").send(arrangement="$25 a month")
    assert "customer-service: $25 a month" in page
    transfer = Order.objects.get(kind="transfer")
    assert str(transfer) in words(clerk.get(page_url(home)))
    assert "not be done before Mon 2026-03-16" in words(clerk.get(page_url(transfer)))

    assert "Withdrawn by customer-service" in job(clerk, application, "withdraw").send(**REASON)
    assert kit.fresh(transfer).status == "cancelled"


def test_a_stop_and_a_move_out_are_recorded_and_the_meter_is_left_in_place(office, clerk, staff):
    account = office.open()
    meter = page_url(office.meter(account))
    job(clerk, account, "stop-service").send(wanted_date=TODAY, forwarding_address="Far Away")

    page = job(clerk, account, "record-a-move-out").send(vacated="2026-03-08")

    assert "Moved out 2026-03-08 Liable until, at most 2026-03-13" in tab(clerk, account, "service")
    assert "Mailing address Far Away" in page
    read = {read_of(office, account): "1100"}
    job(staff("Dispatcher"), Order.objects.get(), "complete").send(**read)
    assert kit.fresh(account).end_date == on(TODAY)
    assert "Past orders" in tab(clerk, account, "field-work")
    assert "In place, with the gas off" in words(clerk.get(meter))
    kit.do(account, "meter-removal", TODAY, 1100)
    assert "Stands Removed" in words(clerk.get(meter))


def test_a_meter_whose_account_stopped_with_the_gas_on_is_left_in_place(office, clerk):
    account = office.open()
    meter = office.meter(account)
    job(clerk, account, "stop-service-without-a-visit").send(**{f"read_{meter.pk}": "1100"})

    assert "Left in place" in words(clerk.get(page_url(meter)))


def test_a_death_gives_a_successor_thirty_days(office, clerk):
    page = job(clerk, office.open(), "record-a-death").send(day="2026-03-01", **REASON)

    assert "A successor's time to apply Through 2026-03-31" in page


def test_service_reverts_to_a_landlord_set_on_the_account(office, clerk):
    account, slug = office.open(), "set-the-owner-and-landlord-terms"
    form = job(clerk, account, slug)
    assert "Name the owner" in form.send(reverts_to_owner="on")
    assert "choose “Somebody else”" in form.send(name="Example Lettings")
    form.send(owner="other")
    job(clerk, account, slug).send()
    terms = tab(clerk, account, "service")
    assert "Owner Example Lettings Between tenants Service reverts to the owner" in terms

    assert ", transfer" in job(clerk, account, "stop-service").send(**SOON)
    assert Application.objects.get().name == "Example Lettings"
