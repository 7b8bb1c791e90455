"""The crews' pages, used as a phone would use them."""

from decimal import Decimal

import pytest
import time_machine
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Alert, Premises, Read, Route
from orders.models import FieldReport, Order
from orders.operations.dispatch import amend_order, cancel_order, schedule_order
from orders.operations.photos import add_photo
from orders.rules.orders import Priority
from orders.views.steps import STEPS
from tests.arithmetic import with_ohio_tax
from tests.office import PASSWORD, on
from tests.orders import kit
from tests.orders.screens import EARLIER, NOW, TODAY, Form, fitter, picture, read_of, words

HOME = "/crew/"
WITH_THE_DISPATCHER = "The order was not completed. The dispatcher has your report"


@pytest.fixture
def truck(office):
    with time_machine.travel(NOW, tick=False):
        yield kit.crew(hourly_cost=Decimal(60))


@pytest.fixture
def phone(truck):
    return fitter(truck)


def url(order, slug=None):
    return f"{HOME}orders/{order.pk}/" + (f"do/{slug}/" if slug else "")


def button(phone, order, slug):
    return Form(phone, url(order), action=url(order, slug))


def assigned(account, kind, truck):
    return kit.assign(kit.order_for(account, kind, EARLIER), TODAY, truck)


def amend(order):
    amend_order(order, priority=Priority.NORMAL, instructions="Mind the dog", **kit.clerk_at(TODAY))


def test_only_a_member_of_an_active_crew_with_the_role_gets_in(truck, client):
    cache.clear()
    member = fitter(truck)
    fitter(name="no-crew")
    fitter(truck, name="no-role", role="Dispatcher")
    form = Form(client, client.get(f"{HOME}report/").url)

    assert "password is wrong" in form.send(username="fitter", password="guess")
    for name in ("no-crew", "no-role"):
        assert "You need the Crew role" in form.send(username=name, password=PASSWORD)
    assert "What did you find?" in form.send(username="fitter")
    assert client.get("/admin/").status_code == 302
    assert "Crew sign-in" in Form(client, HOME, action=f"{HOME}sign-out/").send()

    truck.active = False
    truck.save()
    assert "Crew sign-in" in words(member.get(HOME, follow=True))


def test_guessing_at_a_password_is_slowed(truck, client):
    cache.clear()
    fitter(truck, name="guessed-at")
    form = Form(client, f"{HOME}sign-in/")
    for _ in range(10):
        assert "password is wrong" in form.send(username="guessed-at", password="guess")

    assert "too many tries" in form.send(password=PASSWORD)


def test_today_has_the_crews_own_orders_and_those_on_offer(office, truck, phone):
    mine, theirs, later, leak = (office.open(address=f"{n} Elm Street") for n in range(1, 5))
    assigned(mine, "read", truck)
    assigned(theirs, "read", kit.crew("Truck 2"))
    order = kit.order_for(later, "read", TODAY)
    schedule_order(order, on("2026-03-11"), crew=truck, **kit.clerk_at(TODAY))
    kit.order_for(leak, "leak", TODAY)

    page = words(phone.get(HOME))

    assert page.index("4 Elm Street") < page.index("1 Elm Street")
    assert "2 Elm" not in page
    assert "3 Elm" not in page


def test_an_offered_order_tells_nothing_of_the_customer_until_it_is_taken(office, truck, phone):
    account = office.open(phone="555-0100", email="pat@example.com", opening_balance=75)
    order = kit.order_for(account, "leak", TODAY, instructions="<b>By the porch")
    rival = fitter(kit.crew("Truck 2"), "rival")
    too_slow = button(rival, order, "take-this-order")
    private = ("Pat Example", "555-0100", "<b>By the porch", office.meter(account).number)
    assert not any(text in words(too_slow.page) for text in private)
    assert rival.post(url(order, "complete"), {}).status_code == 404

    page = button(phone, order, "take-this-order").send()

    assert all(text in page for text in private)
    assert "pat@example.com" not in page
    assert "$75" not in page
    assert "another crew has taken it" in too_slow.send()
    assert kit.fresh(order).crew == truck


def test_another_crews_order_route_and_photo_are_not_found(office, truck, phone):
    rival = kit.crew("Truck 2")
    order = assigned(office.open(), "read", rival)
    photo = add_photo(order, picture().read(), taken_at=NOW, actor="rival")
    route = rival.routes.create(utility=rival.utility, code="R1")
    photo_url = f"{url(order)}photos/{photo.pk}/"

    for address in (url(order), photo_url, f"{HOME}routes/{route.pk}/"):
        assert phone.get(address).status_code == 404
    for step in STEPS:
        assert phone.post(url(order, step.slug()), {}).status_code == 404

    response = fitter(rival, "rival").get(photo_url)
    assert response.getvalue() == picture().read()
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "no-store" in response["Cache-Control"]


def test_an_order_is_moved_along_and_completed_once(office, truck, phone):
    account = office.open()
    order = assigned(account, "relocation", truck)
    set_out = button(phone, order, "on-our-way")
    assert "Marked en route" in set_out.send()
    assert "sent already" in set_out.send()
    assert "Marked on site" in button(phone, order, "we-are-on-site").send()
    form = Form(phone, url(order, "complete"))
    photos = [picture(), SimpleUploadedFile("notes.png", b"<script>"), picture("blue")]

    page = form.send(labour_0_quantity="2", photos=photos, **{read_of(office, account): "1200"})

    assert f"Order {order.pk} is completed" in page
    assert "notes.png was not kept" in page
    assert "sent already" in form.send(photos=None)
    assert (office.balance(account), order.photos.count()) == (with_ohio_tax(120), 2)
    assert not FieldReport.objects.exists()


def test_refused_work_goes_to_the_dispatcher_and_can_be_corrected(office, truck, phone):
    account = office.open()
    order = assigned(account, "read", truck)
    read = read_of(office, account)

    page = Form(phone, url(order, "complete")).send(notes="Foggy dial", **{read: "12000"})

    assert WITH_THE_DISPATCHER in page
    assert "does not fit a meter with 4 dials" in page
    assert "is completed" in Form(phone, url(order, "complete")).send(**{read: "1200"})
    assert kit.fresh(order).work.notes == "Foggy dial"
    assert FieldReport.objects.get().settled_at


@pytest.mark.parametrize("change", ["amended", "cancelled", "reassigned"])
def test_work_that_crosses_with_the_office_is_kept_whole(office, truck, phone, change):
    account = office.open()
    order = assigned(account, "read", truck)
    form = Form(phone, url(order, "complete"))
    if change == "amended":
        amend(order)
    elif change == "cancelled":
        cancel_order(order, reason="Not needed", **kit.clerk_at(TODAY))
    else:
        kit.assign(order, TODAY, kit.crew("Truck 2"))

    page = form.send(photos=picture(), **{read_of(office, account): "1200"})

    assert WITH_THE_DISPATCHER in page
    assert ("Sample Street" in page) == (change != "reassigned")
    assert "with the dispatcher" in form.send(photos=None)
    assert FieldReport.objects.get().work.reads == {office.meter(account).number: 1200}
    assert order.photos.count() == 1


def test_work_can_be_reported_after_the_order_has_gone(office, truck, phone):
    order = assigned(office.open(), "read", truck)
    kit.assign(order, TODAY, kit.crew("Truck 2"))
    assert "no longer your crew’s" in words(phone.get(url(order)))
    form = Form(phone, url(order, "report-work-already-done"))

    assert "Fill this in too" in form.send(other_read="1200")
    assert WITH_THE_DISPATCHER in form.send(other_meter="M9")
    assert FieldReport.objects.get().work.reads == {"M9": 1200}


def test_a_move_on_a_stale_page_shows_the_change_and_can_be_sent_again(office, truck, phone):
    order = assigned(office.open(), "read", truck)
    arrive, form = (
        button(phone, order, "we-are-on-site"),
        Form(phone, url(order, "could-not-complete")),
    )
    amend(order)

    assert "That was not recorded. The office has changed" in arrive.send()
    assert "Mind the dog" in form.send(obstacle="nobody-there", notes="Knocked twice")
    assert "back with the dispatcher" in form.again().send()
    assert order.events.last().summary == "Could not complete. Nobody there. Knocked twice"


def test_a_payment_at_the_door_is_taken_once(office, truck, phone):
    account = office.open(opening_balance=75)
    order = assigned(account, "field-collection", truck)
    form = Form(phone, url(order, "take-a-payment"))
    assert "To collect $75.00" in words(form.page)

    assert "Enter the check's number" in form.send(amount="75", method="check")
    assert "$75.00 is on record" in form.send(method="cash")
    assert "sent already" in form.send()
    assert office.balance(account) == with_ohio_tax(15)


def test_a_route_keeps_its_good_reads_and_hands_back_the_bad(office, truck, phone):
    office.load("accounts", [office.account_row(account=str(n)) for n in range(11)])
    route = Route.objects.create(utility=truck.utility, code="R1")
    Premises.objects.update(route=route)
    truck.routes.add(route)
    form = Form(phone, f"{HOME}routes/{route.pk}/")
    today = Read.objects.filter(date=TODAY).values_list("meter__number", "value")

    page = form.send(**{"read:M-0": "1100", "read:M-1": "99999"})

    assert "Saved 1 read." in page
    assert "does not fit a meter with 4 dials" in page
    assert dict(today.all()) == {"M-0": 1100}
    assert "Stops 11 to 11 of 11" in form.again().send(**{"read:M-1": "1200"})
    assert dict(today.all()) == {"M-0": 1100, "M-1": 1200}
    assert "Read today: 1200" in phone.get(form.url).text


def test_tampering_is_reported_by_its_meter(office, phone):
    account = office.open()
    form = Form(phone, f"{HOME}report/")

    assert "Unknown meter 9" in form.send(kind="tampering", meter="9", notes="Cut seal")
    page = form.send(meter=office.meter(account).number, shut_off="on", photos=picture())

    assert "The dispatcher has your report" in page
    assert kit.fresh(account.premises).gas == "off"
    assert account.orders.get(kind="tampering").photos.count() == 1


def test_a_hazard_is_reported_once_even_with_a_mistyped_meter(phone):
    form = Form(phone, f"{HOME}report/")

    form.send(kind="leak", meter="9", address="Mill Lane", notes="Smell of gas.")
    form.send()

    assert "Smell of gas. Meter given: 9." in Order.objects.get().instructions
    assert Alert.objects.get().topic == "Emergency"
