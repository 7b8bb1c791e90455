import uuid

import pytest

from common.staff.sections import list_url, page_url
from tariffs.models import Edition, Price, Utility
from tests.tariffs.kit import book, schedule

PUBLISH = "/admin/tariffs/price/do/publish-a-price/"


def send(client, url, **values):
    return client.post(url, {"token": uuid.uuid4(), **values}, follow=True)


def publish(client, value="0.6012", series="ohio-gas gas_cost"):
    return send(client, PUBLISH, series=series, effective_date="2026-01-01", value=value)


def withdrawal(price):
    return f"{list_url(Price)}{price.pk}/do/withdraw/"


@pytest.fixture
def analyst(office, staff):
    return staff("Rates")


def test_an_analyst_publishes_a_price_once(analyst):
    assert PUBLISH in analyst.get(list_url(Price)).text
    assert "Published gas_cost at 0.6012 from 2026-01-01" in publish(analyst).text
    assert "published already" in publish(analyst).text
    price = Price.objects.get()
    assert (price.utility.code, price.entered_by) == ("ohio-gas", "rates")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"value": "0.7"}, "is already 0.6012, not 0.7"),
        ({"value": "-1"}, "cannot be negative"),
        ({"value": "NaN"}, "Enter a number"),
        ({"series": "ohio-gas balancing"}, "Select a valid choice"),
    ],
)
def test_the_form_shows_why_a_price_is_refused(analyst, values, cause):
    publish(analyst)
    assert cause in publish(analyst, **values).text
    assert Price.objects.count() == 1


def test_a_withdrawn_price_shows_who_and_why_as_text(analyst):
    publish(analyst)
    url = withdrawal(Price.objects.get())
    page = send(analyst, url, reason="<b>Per Mcf</b>").text
    assert "Withdrawn. By rates on" in page
    assert "&lt;b&gt;Per Mcf&lt;/b&gt;" in page
    assert url not in page


@pytest.mark.parametrize("role", ["Customer service", "Auditor"])
def test_other_roles_see_prices_but_cannot_change_them(office, staff, role):
    office.price()
    client, price = staff(role), Price.objects.get()
    assert "0.6012 $/Ccf" in client.get(list_url(Price)).text
    assert "0.6012 $/Ccf" in client.get(page_url(price)).text
    assert publish(client).status_code == 403
    assert send(client, withdrawal(price), reason="None").status_code == 403


def test_no_raw_form_adds_or_deletes_a_utility_an_edition_or_a_price(office, staff):
    office.price()
    client = staff("Administrator")
    for model in (Utility, Edition, Price):
        assert client.get(f"{list_url(model)}add/").status_code == 403
        url = f"{list_url(model)}{model.objects.first().pk}/delete/"
        assert client.post(url, {"post": "yes"}).status_code == 403


def test_an_editions_page_shows_its_text_and_the_readings_to_confirm(office, analyst):
    office.install(book(schedule(), top='# <i>Draft</i>\ncalendar.assumed = "Open 9 to 5."'))
    edition = Edition.objects.get(utility__code="small-gas")
    assert page_url(edition) in analyst.get(list_url(Edition)).text
    page = analyst.get(page_url(edition)).text
    assert "# &lt;i&gt;Draft&lt;/i&gt;" in page
    assert page.count("Open 9 to 5.") == 2


def test_a_utilitys_form_changes_its_contact_details_and_nothing_from_its_book(office, staff):
    utility = Utility.objects.get(code="ohio-gas")
    values = {"date_order": "mdy", "emergency_phone": "555-0100", "currency": "CAD", "edition": ""}
    staff("Administrator").post(page_url(utility), values | {"reason": "A new line"})
    after = Utility.objects.get(code="ohio-gas")
    assert after.emergency_phone == "555-0100"
    assert (after.currency, after.edition_id) == ("USD", utility.edition_id)
