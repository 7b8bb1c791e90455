"""What all of the desk's screens share."""

import re

from django.contrib.auth.models import Group, User

from common.staff.people import colleagues
from gasworks.roles import CREW

USERS = "/admin/auth/user/"


def test_staff_who_are_refused_or_lost_are_told_so_at_the_desk(db, staff, client):
    cashier = staff("Cashier")

    refused, lost = cashier.get(USERS), cashier.get("/admin/nowhere/")

    assert (refused.status_code, lost.status_code) == (403, 404)
    assert "Your roles do not open this page" in refused.text
    assert "no such page or record" in lost.text
    assert all("Find an account" in page.text for page in (refused, lost))
    assert "Smell gas?" in client.get("/nowhere/").text


def test_only_a_narrowed_list_offers_to_show_all(db, staff):
    administrator = staff("Administrator")

    whole, narrowed = administrator.get(USERS).text, administrator.get(USERS, {"q": "zz"}).text

    assert "Show all" not in whole
    assert "Show all" in narrowed
    assert "Nothing matches" in narrowed


def test_forms_offer_staff_and_crews_but_not_customers(db):
    clerk = User.objects.create(username="clerk", is_staff=True)
    fitter = User.objects.create(username="fitter")
    fitter.groups.add(Group.objects.get(name=CREW))
    User.objects.create(username="customer-1")
    User.objects.create(username="gone", is_staff=True, is_active=False)

    assert list(colleagues()) == [clerk, fitter]


def test_a_list_writes_dates_as_a_page_does_and_still_links_and_sorts_by_them(office, staff):
    account, cashier = office.open(), staff("Cashier")
    office.pay(account, "2026-02-03", "10.00")
    office.pay(account, "2026-02-01", "20.00")

    def linked_dates(**query):
        page = cashier.get("/admin/billing/payment/", query).text
        return re.findall(r'/change/[^>]*><span class="gw-unbroken">([^<]+)', page)

    assert linked_dates() == ["2026-02-01", "2026-02-03"]
    assert linked_dates(o="-0") == ["2026-02-03", "2026-02-01"]
