"""A clerk accepts, corrects or estimates, by an operation and on the queue's pages alike."""

from decimal import Decimal

import pytest
import time_machine
from django.contrib.messages import get_messages

from billing.operations import reviews
from billing.operations.corrections import correct_read
from billing.operations.runs import bill_account
from common.refusals import Refusal
from tests.journeys.metering import actual, billed, daily_reads, estimate, open_steady
from tests.office import by_clerk, why

TODAY = "2026-02-06"
QUEUE = "/admin/billing/queueitem/"


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(f"{TODAY} 17:00 +0000"):
        yield


def queued(office, read, **columns):
    """From 7328, on an account whose 31 days are estimated at 124 Ccf."""
    account = open_steady(office, start_read=7328, **columns)
    office.read_and_bill(account, {"2026-02-05": read})
    return account, account.exceptions.get()


def send(client, item, job, **values):
    url = f"{QUEUE}{item.pk}/do/{job}/"
    form = client.get(url).context["job"]
    shown = {field.name: field.initial for field in form if field.initial is not None}
    return client.post(url, shown | {"reason": "Checked"} | values)


def said(response):
    return " ".join(map(str, get_messages(response.wsgi_request)))


class ByOperations:
    def accept(self, item):
        reviews.accept(item, **by_clerk(TODAY, reason="Checked"))

    def correct(self, item, value):
        reviews.correct(item, Decimal(value), why(TODAY))

    def estimate(self, item):
        reviews.estimate_instead(item, why(TODAY))


class ByPages:
    def __init__(self, client):
        self.client = client

    def accept(self, item):
        send(self.client, item, "accept", confirmed="on")

    def correct(self, item, value):
        send(self.client, item, "correct-the-read", value=value)

    def estimate(self, item):
        send(self.client, item, "estimate-instead")


@pytest.fixture(params=["operations", "pages"])
def clerk(request, office, staff):
    return ByOperations() if request.param == "operations" else ByPages(staff("Billing", "clerk"))


@pytest.mark.parametrize(("read", "ccf"), [(8328, 1000), (7305, 9977)])
def test_an_accepted_read_is_billed_as_it_stands(office, clerk, read, ccf):
    account, item = queued(office, read)

    clerk.accept(item)

    assert billed(office, account) == [actual("2026-02-05", ccf)]
    assert office.problems(account) == []
    assert account.events.filter(actor="clerk", summary__startswith="Accepted").exists()


def test_a_corrected_read_is_billed_and_the_wrong_one_does_not_come_back(office, clerk):
    account, item = queued(office, 7305)

    clerk.correct(item, 7405)

    assert billed(office, account) == [actual("2026-02-05", 77)]
    office.read_and_bill(account, {"2026-02-05": 7305})
    assert office.stored_read(account, "2026-02-05").value == 7405
    assert office.problems(account) == []


@pytest.mark.parametrize("read", [7305, 7328], ids=["held", "flagged"])
def test_an_estimate_takes_the_reads_place_and_is_trued_up(office, clerk, read):
    account, item = queued(office, read)

    clerk.estimate(item)

    assert (billed(office, account), office.problems(account)) == (
        [estimate("2026-02-05", 124)],
        [],
    )
    office.read_and_bill(account, {"2026-03-05": 7578})
    assert billed(office, account)[1] == actual("2026-03-05", 126)


def test_a_dismissed_flag_changes_no_bill_and_stays_dismissed(office, clerk):
    account, item = queued(office, 7328)

    clerk.accept(item)
    office.bill(TODAY)

    assert (billed(office, account), office.problems(account)) == ([actual("2026-02-05", 0)], [])


def test_a_correction_that_is_still_lower_is_held_again(office):
    account, item = queued(office, 7305)

    reviews.correct(item, Decimal(7310), why(TODAY))

    assert (billed(office, account), office.problems(account)) == ([], ["lower-read"])
    with pytest.raises(Refusal, match="dealt with already"):
        ByOperations().accept(item)


def test_when_the_earlier_read_was_the_wrong_one_correcting_it_frees_the_later(office):
    account = open_steady(office, start_read=7100)
    office.read_and_bill(account, {"2026-01-25": 7328, "2026-02-05": 7305})

    correct_read(office.stored_read(account, "2026-01-25"), Decimal(7228), why(TODAY))
    bill_account(account, **by_clerk(TODAY))

    assert billed(office, account) == [actual("2026-01-25", 128), actual("2026-02-05", 77)]
    assert office.problems(account) == []


def test_a_second_clerk_cannot_overturn_a_decision_from_a_stale_page(office, staff):
    account, item = queued(office, 8328)
    ByOperations().accept(item)

    with pytest.raises(Refusal, match="dealt with already"):
        ByOperations().estimate(item)
    response = staff("Billing").post(f"{QUEUE}{item.pk}/do/correct-the-read/")

    assert "no longer" in said(response)
    assert billed(office, account) == [actual("2026-02-05", 1000)]


def test_a_missing_price_cannot_be_accepted_away(office):
    account = office.open()
    office.read_and_bill(account, {"2026-02-05": 1100})

    with pytest.raises(Refusal, match="Mend its cause"):
        ByOperations().accept(account.exceptions.get())

    assert office.problems(account) == ["cannot-price"]


def test_a_rollover_needs_a_tick_and_a_clerk_from_billing(office, staff):
    account, item = queued(office, 7305)

    unticked = send(staff("Billing"), item, "accept")
    forbidden = staff("Customer service").post(f"{QUEUE}{item.pk}/do/accept/")

    assert list(unticked.context["job"].errors) == ["confirmed"]
    assert forbidden.status_code == 403
    assert billed(office, account) == []


def test_a_read_that_cannot_be_estimated_is_entered_from_the_queue(office, staff):
    office.price()
    account = office.open(cycle="A", start_date="2026-01-02", **{"class": "commercial"})
    office.bill(TODAY)
    entry = {"meter": office.meter(account).number, "value": 1800, "type": "estimated"}

    response = send(staff("Billing"), account.exceptions.get(), "enter-a-read", **entry)

    assert "Issued bill" in said(response)
    assert billed(office, account) == [estimate("2026-02-02", 800)]


@pytest.mark.parametrize(
    ("read", "shown"), [(8328, "<title>Held: 1,000 Ccf"), (7305, "9,977 Ccf, is off the scale")]
)
def test_the_chart_shows_the_history_and_all_that_a_held_read_would_bill(
    office, staff, read, shown
):
    account = open_steady(office, start_read=7328)
    office.read(account, daily_reads([30] * 30, read=7328), "daily")
    office.read_and_bill(account, {"2026-02-05": read})
    client = staff("Billing")

    assert account.number in client.get(QUEUE, {"state": "held"}).text
    page = client.get(f"{QUEUE}{account.exceptions.get().pk}/change/").text

    assert page.count('class="gw-bar-solid"') == 12
    assert shown in page
