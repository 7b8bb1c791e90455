import re
import uuid

import pytest

from accounts.models import Account, Alert
from accounts.operations.details import change_details, join_customers
from accounts.operations.premises import set_owner
from common.models import Message
from orders.models import Application, Order
from orders.operations.applications import decide_application
from orders.queries.stops import last_day_of_liability, open_stop_request
from portal.models import Access, WebRequest
from tests.office import on
from tests.orders.kit import (
    apply,
    assign,
    clerk_at,
    complete,
    fresh,
    open_orders,
    refused,
    start_order,
)
from tests.portal.kit import Visitor, at

TODAY = "2026-03-10"
APPLY = "/gas/ohio-gas/start/"
ROBIN = {
    "name": "Robin <b>Newcomer</b>",
    "email": "robin@example.com",
    "phone": "555-0100",
    "customer_class": "residential",
    "date": "2026-03-16",
}


@pytest.fixture
def account(office, time_machine):
    time_machine.move_to(at(TODAY))
    office.price()
    return office.open()


def stop_of(account):
    return open_stop_request(account).stop_request


def here(response):
    return response.request["PATH_INFO"]


def test_a_stop_is_changed_and_withdrawn_and_tenants_hear_of_both(account, time_machine):
    Account.objects.update(has_tenants=True)
    pat = Visitor(account)
    assert "tenants 10 business days" in pat.open("stop").text
    assert "from Mar 10, 2026" in pat.send("stop", date="2026-03-09").text
    page = pat.send("stop", date="2026-03-11", forwarding_address="5 Far\nAway").text
    assert "stay on until Mar 24, 2026" in page
    assert "final bill goes to 5 Far Away" in page
    assert "asked us to stop already" in pat.send("stop", date="2026-03-20").text

    time_machine.move_to(at("2026-03-11"))
    first = stop_of(account)
    pat.send("change_stop_request", first.pk, date="2026-04-01")
    second = stop_of(account)
    assert (second.notified_date, second.wanted_date) == (on(TODAY), on("2026-04-01"))
    assert "call us" in pat.send("cancel_stop_request", first.pk, mail="home").text
    assert open_orders(account) == ["turn-off"]

    pat.send("cancel_stop_request", second.pk, mail="home")
    assert (open_orders(account), fresh(account).mailing_address) == ([], "1 Sample Street")
    assert account.notices.latest("pk").kind == "owner-shutoff-withdrawn"


def test_moving_out_redirects_mail_only_for_a_login_that_holds_every_account(office, account):
    other = office.open(address="2 Sample Street")
    join_customers(other, account, actor="clerk", reason="One owner")
    on_record = {"mailing_address": "PO Box 1", "email": "owner@example.com"}
    change_details(account, on_record, actor="clerk")
    pat, away = Visitor(account), {"date": "2026-03-31", "forwarding_address": "5 Far Away"}

    assert "forwarding address, please call" in pat.open("stop").text
    pat.send("stop", **away)
    pat.send("change_stop_request", stop_of(account).pk, **away)
    pat.send("cancel_stop_request", stop_of(account).pk, mail="home")
    move = {"address": "7 Next Lane", "start_date": "2026-03-16", "forward_mail": "on"}
    assert "both requests" in pat.send("move", date="2026-03-31", **move).text
    assert fresh(other).mailing_address == "PO Box 1"

    Access.objects.create(user=pat.user, account=other)
    pat.send("change_stop_request", stop_of(account).pk, **away)
    assert fresh(other).mailing_address == "5 Far Away"
    assert Message.objects.get(key__startswith="settings").recipient == "owner@example.com"


def test_withdrawing_releases_a_landlord_but_never_undoes_a_newcomer(office, account):
    owner = office.open(name="Lee Landlord", address="2 Other Street").customer
    set_owner(account, owner, sold=False, actor="clerk", today=on(TODAY))
    type(account.premises).objects.update(reverts_to_owner=True)
    pat = Visitor(account)
    assert "Landlord" not in pat.send("stop", date="2026-03-31").text
    pat.send("change_stop_request", stop_of(account).pk, date=TODAY)
    assert last_day_of_liability(fresh(account)) == on("2026-03-13")
    pat.send("cancel_stop_request", stop_of(account).pk)
    assert open_orders(account) == []

    pat.send("stop", date="2026-03-31")
    newcomer = apply(TODAY, "2026-03-31", account)
    page = pat.send("cancel_stop_request", stop_of(account).pk).text
    assert "call us" in page
    assert "Robin" not in page + pat.open("stop_request", stop_of(account).pk).text
    assert start_order(newcomer).is_open


def test_a_move_is_all_or_nothing_and_the_new_account_joins_the_login(
    office, account, time_machine
):
    other = office.open(name="Sam Seller", address="7 Next Lane")
    sam, pat = Visitor(other, email="sam@example.com"), Visitor(account)
    sam.send("meter_test")
    move = {"date": "2026-03-17", "address": "7  next lane", "start_date": "2026-03-16"}
    assert "at the earliest" in pat.send("move", **move, needs_line="on").text
    assert "you are leaving" in pat.send("move", **move | {"address": "1 sample street"}).text
    assert open_orders(account) == []

    assert "both requests" in pat.send("move", **move, forward_mail="on").text
    assert (open_orders(account), open_orders(other)) == (["turn-off"], ["meter-test"])
    again = {"address": "7 Next Lane", "customer_class": "residential", "date": "2026-03-16"}
    assert "at that address already" in pat.send("start", **again).text
    web = WebRequest.objects.get()
    assert Visitor().get(f"/gas/ohio-gas/requests/{web.key}/").status_code == 404

    application = decide_application(web.application, **clerk_at(TODAY))
    time_machine.move_to(at("2026-03-17", 20))
    complete(assign(start_order(application), "2026-03-16"), "2026-03-16", 1200)
    complete(assign(open_stop_request(account), "2026-03-17"), "2026-03-17", 1200)
    new = fresh(application).account
    assert new.customer == account.customer
    assert {each.account for each in pat.user.accesses.all()} == {account, new}
    assert "Service stopped" in pat.open("stop_request", account.stop_requests.get().pk).text
    assert "Your requests" not in pat.open(f"/my/{new.pk}/service/").text
    test = Order.objects.get(kind="meter-test")
    assert pat.get(f"/my/{new.pk}/service/orders/{test.pk}/").status_code == 404


def test_a_stranger_learns_nothing_and_changes_nothing(office, account):
    office.read_and_bill(account, {"2026-02-04": 1100})
    debtor = ROBIN | {"name": "Pat Example"}
    links = [
        here(Visitor().send(APPLY, **debtor, address=address))
        for address in ("1 sample street", "2 sample street")
    ]
    known = Application.objects.get(premises=account.premises)
    assert decide_application(known, **clerk_at(TODAY)).status == "refused"
    pages = [re.sub(r"\d sample|[0-9a-f]{40}", "", Visitor().open(link).text) for link in links]
    assert pages[0] == pages[1]
    assert not Order.objects.exists()
    assert Visitor().get(links[0][:-2] + "x/").status_code == 404

    assert "is cancelled" in Visitor().send(f"{links[0]}cancel/").text
    assert fresh(known).status == "withdrawn"
    assert Alert.objects.filter(closed_at=None).count() == 1


def test_the_link_is_mailed_once_with_none_of_the_visitors_words(account):
    form = ROBIN | {"address": "Buy pills", "token": uuid.uuid4()}
    first, second = (Visitor().send(APPLY, **form) for _ in range(2))
    mail = Message.objects.get(recipient="robin@example.com")
    assert here(first) == here(second)
    assert here(first) in mail.body
    assert not re.search("Robin|pills", mail.subject + mail.body)
    pages = [Visitor().send(APPLY, **ROBIN, address="9 New Road").text for _ in range(3)]
    assert ["too many tries" in page for page in pages] == [False, False, True]
    assert Application.objects.count() == 3


def test_staff_say_which_premises_an_applicant_means(account, staff):
    with refused(f"address of account {account.number}"):
        apply(TODAY, "2026-03-16", address="1 SAMPLE  street")
    link = here(Visitor().send(APPLY, **ROBIN, address="1 Sample St."))
    application, clerk = Application.objects.get(), staff("Customer service")
    page = clerk.get(f"/admin/orders/application/{application.pk}/change/", follow=True).text
    (job,) = set(re.findall(r'href="([^"]*premises-and-terms[^"]*)"', page))
    assert "1 Sample Street" in clerk.get(job).text
    form = {"token": uuid.uuid4(), "customer_class": "residential"}
    assert "Choose a schedule" in clerk.post(job, form).text
    clerk.post(job, form | {"last": account.number})
    order = start_order(decide_application(application, **clerk_at(TODAY)))
    assert (order.kind, order.premises) == ("transfer", account.premises)
    assert Alert.objects.get().closed_at
    assign(order, "2026-03-16")
    assert "We plan to come on Mar 16, 2026" in Visitor().open(link).text
