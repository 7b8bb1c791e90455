"""The account's page: what it shows at a glance, its timeline, and its common jobs."""

import re
from datetime import date, timedelta
from decimal import Decimal
from html import unescape

import pytest
import time_machine
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from accounts.models import Event, Note
from accounts.operations.records import record
from billing.models import Notice
from billing.operations import charges
from billing.operations.disputes import open_dispute
from common.staff.sections import page_url, record_url
from gasworks.demo.backdating import backdating
from gasworks.demo.timeline import play
from gasworks.desk import account_buttons
from gasworks.desk.account_tabs import TABS
from orders.models import Application, Order
from orders.operations.protections import accept_certificate
from orders.queries.arrears import payments_after
from tests.arithmetic import ohio_bill
from tests.office import by_clerk
from tests.orders.screens import NOW, REASON, TODAY, job, tab, words

MOST_QUERIES = 90
MOVE = {"stop_date": "2026-03-20", "wanted_date": "2026-03-19"}


@pytest.fixture
def home(office):
    """Two unpaid bills, of which the first is late."""
    with time_machine.travel(NOW, tick=False):
        office.price()
        account = office.open()
        office.read_and_bill(account, {"2026-02-04": 1100, "2026-03-06": 1150})
        yield account


def buttons(client, account):
    return [each.label for each in client.get(page_url(account)).context["common_jobs"]]


def test_the_overview_ages_the_balance_and_names_protections_without_details(home, staff):
    charges.adjust(home, Decimal(7), description="A visit", **REASON, **by_clerk(TODAY))
    open_dispute(home, Decimal(20), subject="Too high", **by_clerk(TODAY))
    accept_certificate(home, patient="Lee Unwell", certifier="A nurse", actor="clerk", now=NOW)
    late, current = ohio_bill(100), ohio_bill(50) + 7
    cashier, dispatcher = staff("Cashier"), staff("Dispatcher")

    page = words(cashier.get(page_url(home)))

    assert f"USD ${late + current} Not yet due ${current} $7.00 not yet billed" in page
    assert f"1 to 30 days ${late} 31 to 60 days $0.00" in page
    assert "A medical certificate Through 2026-04-0" in page
    assert f"In dispute since {TODAY} $20.00 set aside" in page
    assert "Unwell" not in page + "".join(tab(cashier, home, slug) for slug in TABS)
    assert buttons(cashier, home) == ["Take a payment", "Log a call"]
    more = staff("Customer service").get(f"{record_url(home)}jobs/").text
    assert ("do/enter-a-read/" in more, "do/adjust-the-balance/" in more) == (True, False)
    assert "/admin/billing/" not in dispatcher.get(page_url(home), {"kind": "bills"}).text


def test_sqlite_finds_standing_payments_by_their_account_and_not_among_all_postings(office):
    plan = payments_after(office.open(), 0).explain()

    assert "account_id=?" in plan or connection.vendor != "sqlite"


def test_a_credit_counts_in_the_balance(office, home, staff):
    office.pay(home, TODAY, ohio_bill(100) + ohio_bill(50) + 5)

    page = words(staff("Auditor").get(page_url(home)))

    assert re.search(r"USD -\$5.00 Not yet due \$0.00 .* Credit -\$5.00", page)


def test_a_long_timeline_costs_no_more_queries_and_pages_without_gap_or_repeat(office, home, staff):
    clerk = staff("Customer service")

    def queries():
        with CaptureQueriesContext(connection) as made:
            clerk.get(page_url(home))
        return len(made)

    queries()
    when_new = queries()
    # Many share a day and a moment, and some fall on another day in UTC.
    for n in range(15):
        moment = NOW - timedelta(days=n // 5 * 3650, hours=n % 2 * 12)
        Event.objects.create(account=home, summary="Changed", recorded_at=moment)
        home.notes.create(subject="Rang", channel="phone", recorded_at=moment)
        Notice.objects.create(account=home, title="Wrote", date=moment.date(), stored_blocks=[])
    for _ in range(3):
        office.pay(home, TODAY, "1.00")
    everything = sum(
        rows.count() for rows in (home.events, home.notes, home.notices, home.postings)
    )
    assert queries() == when_new <= MOST_QUERIES

    seen, link = [], ["", ""]
    while link:
        page = clerk.get(page_url(home) + unescape(link[1]))
        seen += page.context["timeline"].entries
        link = re.search(r'rel="next" href="([^"#]+)', page.text)
        record(home, "Made while the clerk reads", actor="another")

    days = [day for day, _ in seen]
    assert len({entry.url for _, entry in seen}) == len(seen) == everything
    assert days == sorted(days, reverse=True)
    one_of_each = {entry.icon: entry.url for _, entry in seen}
    assert {clerk.get(url).status_code for url in one_of_each.values()} == {200}
    bills = clerk.get(page_url(home), {"kind": "bills"}).context["timeline"].entries
    assert [entry.amount.count(str(ohio_bill(50))) for _, entry in bills] == [1, 0]
    for before in ("bill-" + "9" * 30, "call-²", "\0"):
        assert "not on this timeline" in clerk.get(page_url(home), {"before": before}).text
    assert clerk.get(f"{record_url(home)}tab/unknown/").status_code == 404


def test_calls_and_complaints_go_on_the_timeline_and_a_call_is_permanent(home, staff):
    form = job(staff("Dispatcher"), home, "log-a-call")
    form.send(subject="<b>Dog</b> in the yard", text="Ring first")
    form.send()
    clerk, bill = staff("Customer service"), home.bills.earliest("date")

    job(clerk, home, "log-a-complaint").send(reason="Too high", bill=bill.pk, amount="10")

    page = words(clerk.get(page_url(home), {"kind": "notes"}))
    assert page.count("<b>Dog</b> in the yard By phone · dispatcher") == 1
    assert "was made by phone. customer-service" in page
    assert "$10.00 set aside" in page
    with pytest.raises(IntegrityError), transaction.atomic():
        Note.objects.update(text="Never said")


def test_a_rebill_is_of_the_bill_that_is_chosen(home, staff):
    billing, (first, second) = staff("Billing"), home.bills.order_by("date")

    job(billing, home, "rebill").send(bill=second.pk, **REASON)

    assert list(home.bills.filter(status="cancelled")) == [second]
    assert first in home.bills.filter(status="issued")


def test_a_move_is_both_requests_or_neither_and_its_refusal_gives_every_reason(office, home, staff):
    there = office.open(name="Lou Leaving", address="2 Other Street")
    clerk = staff("Customer service")
    form = job(clerk, home, "move-service")
    assert f"Account {there.number} is at 2 Other" in form.send(address="2 other", **MOVE)

    refused = form.send(address=there.number, stop_date="2026-03-01")

    assert len(form.answer.context["job"].non_field_errors()) == 2
    assert f"owes ${ohio_bill(100)}" in refused
    assert not Order.objects.exists()
    assert not Application.objects.exists()
    office.pay(home, TODAY, ohio_bill(100))
    form.send(**MOVE)
    assert set(Order.objects.values_list("kind", "premises")) == {
        ("turn-off", home.premises_id),
        ("transfer", there.premises_id),
    }
    assert Application.objects.get().customer.mailing_address == "2 Other Street"
    assert buttons(clerk, home)[:4] == [
        *("Take a payment", "Start service", "Stop service", "Move service")
    ]
    again = clerk.get(f"{record_url(home)}do/move-service/", follow=True)
    assert "A stop has been asked for already: see Order" in str(*list(again.context["messages"]))


def test_a_start_is_filled_in_for_this_customer_and_these_premises(office, staff):
    with time_machine.travel(NOW, tick=False):
        home, clerk = office.open(), staff("Customer service")
        wanted = {"wanted_date": "2026-03-19"}

        job(clerk, home, "start-service").send(name="Robin New", same_customer_as="", **wanted)
        job(clerk, home, "start-service").send(
            address="9 New Road", is_new="on", schedule="general-service", **wanted
        )

    here, elsewhere = Application.objects.filter(status="accepted").order_by("pk")
    assert (here.name, here.premises) == ("Robin New", home.premises)
    assert (elsewhere.customer, elsewhere.premises.address) == (home.customer, "9 New Road")


def test_the_demo_dates_an_accounts_record_by_its_stories(office):
    def story():
        account = office.open()
        yield date(2026, 2, 2)
        record(account, "Something happened.", actor="demo")

    with time_machine.travel(NOW), backdating() as follow:
        play([follow(story())], until=NOW.date())

    dates = [str(each.recorded_at.date()) for each in Event.objects.order_by("pk")]
    assert dates == ["2026-01-05", "2026-02-02"]


def test_each_button_leads_to_a_form_of_the_same_name(home, staff, rf):
    request = rf.get("/")
    request.user = (client := staff("Customer service")).user
    buttons = [each for each in account_buttons.common(request, home) if not each.obstacles]

    assert {"Stop service", "Take a payment"} <= {each.label for each in buttons}
    for label, url, _ in buttons:
        assert client.get(url).context["form"].title == label


def test_the_page_sums_the_balance_once(home, staff):
    client = staff("Customer service")
    with CaptureQueriesContext(connection) as made:
        client.get(f"/admin/accounts/account/{home.pk}/change/")

    assert sum('AS "instalments_to_come"' in each["sql"] for each in made) == 1
