"""The office's screens for orders, field reports, shut-offs and crews."""

from decimal import Decimal

import pytest
import time_machine
from django.contrib import admin

from accounts.models import Route
from common.staff.sections import list_url, page_url
from orders.admin.work_fields import FINDINGS
from orders.models import Crew, FieldReport, Order, Shutoff
from orders.operations.dispatch import cancel_order
from orders.operations.field import report_work
from orders.operations.photos import add_photo
from orders.rules.orders import Kind
from orders.rules.work import Work, fields_for
from tariffs.models import Utility
from tests.arithmetic import with_ohio_tax
from tests.orders import kit
from tests.orders.screens import (
    EARLIER,
    NOW,
    REASON,
    TODAY,
    fitter,
    job,
    job_url,
    picture,
    read_of,
    words,
)


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(NOW, tick=False):
        yield


@pytest.fixture
def dispatcher(office, staff):
    return staff("Dispatcher")


def reported(order, **report):
    """A crew's work that crossed with a cancellation."""
    order = kit.assign(order, EARLIER)
    cancel_order(order, reason="Not needed", **kit.clerk_at(EARLIER))
    work = kit.work(order, f"{EARLIER} 14:30:45", **report)
    return report_work(order, order.crew, work, version=order.version, actor="fitter", now=NOW)


def test_an_order_is_raised_scheduled_amended_and_completed(office, dispatcher):
    account, truck = office.open(), kit.crew()
    job(dispatcher, account, "raise-an-order").send(kind="read", instructions="<b>Side gate")
    order = Order.objects.get()

    schedule = job(dispatcher, order, "schedule")
    assert "both ends" in schedule.send(crew=truck.pk, window_start="08:00")
    assert "Tue 2026-03-10 08:00–12:00" in schedule.send(window_end="12:00")
    assert "<b>Side" not in schedule.answer.text
    assert "Urgent" in job(dispatcher, order, "amend").send(priority="urgent")
    complete = job(dispatcher, order, "complete")
    assert "Give the read of meter" in complete.send()
    page = complete.send(**{read_of(office, account): "1200"}, photos=picture())

    assert "The order is completed." in page
    assert "with Truck 1" in page
    assert office.stored_read(account, TODAY).value == 1200
    assert order.photos.get().taken_by == "dispatcher"


def test_the_completion_form_can_say_everything_that_a_report_can():
    asked = {"done_at", "notes", "reads", "costs", "new_meter", *FINDINGS}
    assert asked == set(Work.model_fields)


@pytest.mark.parametrize("kind", ["read", "meter-test", "tampering", "leak", "meter-exchange"])
def test_the_completion_form_has_only_what_its_kind_takes(office, dispatcher, kind):
    order = kit.order_for(office.open(), kind, EARLIER)

    offered = job(dispatcher, order, "complete").values.keys() & Work.model_fields.keys()

    assert offered == set(fields_for(kind)) - {"reads", "costs"}


def test_costs_are_recorded_struck_out_charged_and_waived(office, dispatcher, staff):
    account = office.open()
    truck = kit.crew(hourly_cost=Decimal(60))
    order = kit.assign(kit.order_for(account, "relocation", EARLIER), EARLIER, truck)
    costs = job(dispatcher, order, "record-time-and-materials")
    assert "Enter some time" in costs.send()
    assert "Fill this in too" in costs.send(labour_0_quantity="1.5", material_2_description="Pipe")
    assert "In all $99.00" in costs.send(material_2_quantity="4", material_2_unit_cost="2.25")
    assert "sent already" in costs.send()

    pipe = order.costs.get(description="Pipe")
    strike = job(dispatcher, order, "strike-out-an-item")
    assert "In all $90.00" in strike.send(item=pipe.pk, **REASON)
    job(dispatcher, order, "complete").send()
    assert office.balance(account) == with_ohio_tax(90)

    assert dispatcher.get(job_url(order, "waive-charges")).status_code == 403
    page = job(staff("Customer service"), order, "waive-charges").send(**REASON)
    assert "Waived: The customer rang" in page
    assert office.balance(account) == 0


def test_the_time_of_the_work_is_on_the_utilitys_clock(office, dispatcher, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    order = kit.order_for(office.open(), "construction", EARLIER)
    form = job(dispatcher, order, "complete")

    assert "greater than or equal to 1900" in form.send(done_at="0001-01-01T00:00")
    assert "Done Mon 2026-03-09 16:05" in form.send(done_at="2026-03-09T16:05")
    assert kit.fresh(order).done_at == kit.at("2026-03-09 16:05")


def test_a_leak_needs_no_account_and_can_be_cancelled(office, dispatcher):
    kit.crew()
    page = job(dispatcher, Order, "raise-an-order-with-no-account").send(address="Mill Lane")
    assert "Emergency On offer" in page

    page = job(dispatcher, Order.objects.get(), "cancel-the-order").send(**REASON)

    assert "Cancelled: The customer rang" in page


def test_the_list_is_filtered_and_searched(office, dispatcher):
    account = office.open(account="77")
    late = kit.order_for(account, "tariff-copy", "2026-02-02")
    held = kit.assign(kit.order_for(account, "read", TODAY), TODAY)
    done = kit.do(office.open(), "read", TODAY, 1100)

    def listed(**filters):
        return set(dispatcher.get(list_url(Order, **filters)).context["cl"].result_list)

    assert listed() == {late, held, done}
    assert listed(need="open") == listed(account__id__exact=account.pk) == {late, held}
    assert listed(need="overdue") == listed(need="crew") == {late}
    assert listed(kind__exact="read", q="77") == {held}
    assert listed(q="no such street") == set()


def test_a_report_is_applied_with_the_crews_values_as_corrected(office, dispatcher):
    account = office.open()
    order = kit.order_for(account, "meter-exchange", EARLIER)
    costs = [kit.labour(2, 50), *(kit.material(n, 3) for n in range(1, 7))]
    report = reported(order, reads={"TYPO": 1200}, new_meter=kit.new_meter(), costs=costs)
    assert "which is not settled" in words(dispatcher.get(page_url(order)))
    assert "Read of meter TYPO 1200" in words(dispatcher.get(page_url(report)))

    form = job(dispatcher, report, "apply-the-report")
    assert "Meter TYPO is not at these premises" in form.send()
    page = form.send(**{"read:TYPO": "", read_of(office, account): "1200"})

    assert "In all $163.00" in page
    assert office.meter(account).number == "NEW-1"
    assert kit.fresh(order).work == report.work.model_copy(
        update={"reads": {order.meter.number: 1200}}
    )


def test_a_failed_leak_test_is_still_failed_when_its_report_is_applied(office, dispatcher):
    account = office.open()
    kit.do(account, "disconnect", "2026-03-02", 1100)
    order = kit.order_for(account, "reconnect", EARLIER)
    report = reported(order, read=1100, leak_test_passed=False)

    assert "The leak test failed" in job(dispatcher, report, "apply-the-report").send()
    assert "Set aside by dispatcher" in job(dispatcher, report, "set-aside").send(**REASON)
    assert "Settled" in words(dispatcher.get(list_url(FieldReport)))


def test_a_photo_is_served_only_to_those_who_may_see_its_order(office, staff, client):
    order, other = (kit.order_for(office.open(), "read", TODAY) for _ in range(2))
    content = picture().read()
    photo = add_photo(order, content, taken_at=NOW, actor="fitter")
    url, auditor = f"{list_url(Order)}{order.pk}/photos/{photo.pk}/", staff("Auditor")

    response = auditor.get(url)

    assert url in auditor.get(page_url(order)).text
    assert (response.getvalue(), response["Content-Type"]) == (content, "image/png")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "no-store" in response["Cache-Control"]
    assert staff("Rates").get(url).status_code == 403
    assert client.get(url).status_code == fitter(kit.crew()).get(url).status_code == 302
    assert auditor.get(f"{list_url(Order)}{other.pk}/photos/{photo.pk}/").status_code == 404


def test_gas_shut_off_for_safety_is_reconnected_once_the_hazard_is_cleared(office, dispatcher):
    account = office.open()
    job(dispatcher, account, "disconnect").send(ground="safety", reason="Cracked flue")
    job(dispatcher, Order.objects.get(), "complete").send()
    page = words(dispatcher.get(page_url(account)))
    assert "The gas has been off since Mar 10, 2026. Shut off for safety Hazard not cleared" in page
    assert "with the gas off" in words(dispatcher.get(page_url(office.meter(account))))
    assert "Hazard not cleared" in words(dispatcher.get(list_url(Shutoff)))
    assert "hazard is cleared first" in job(dispatcher, account, "reconnect").send()

    job(dispatcher, Shutoff.objects.get(), "clear-the-hazard").send(how="Flue replaced")
    job(dispatcher, account, "reconnect").send()
    order = Order.objects.get(kind=Kind.RECONNECT)
    read = {read_of(office, account): "1000"}
    job(dispatcher, order, "complete").send(leak_test_passed="True", **read)

    assert kit.fees(account) == [("reconnection", with_ohio_tax(40))]
    assert "Stands Serving" in words(dispatcher.get(page_url(office.meter(account))))


def test_those_who_only_look_can_do_no_job(office, staff):
    account = office.open()
    order = kit.order_for(account, "relocation", EARLIER)
    report = reported(kit.order_for(account, "read", EARLIER), read=1100)
    application = kit.apply(EARLIER, "2026-04-01")
    kit.do(office.open(), "disconnect", EARLIER, ground="safety")
    auditor = staff("Auditor")

    for record in (account, order, report, application, Shutoff.objects.get()):
        assert "/do/" not in auditor.get(page_url(record)).text
        for each in admin.site.get_model_admin(type(record)).jobs:
            assert auditor.post(job_url(record, each.slug())).status_code == 403


def test_a_person_is_in_one_active_crew_only(office, dispatcher):
    first = kit.crew()
    person = fitter(first).user
    values = {"name": "Truck 2", "utility": first.utility_id, "members": [person.pk]}

    def add(**changes):
        return words(
            dispatcher.post(f"{list_url(Crew)}add/", values | REASON | changes, follow=True)
        )

    elsewhere = Route.objects.create(utility=Utility.objects.get(code="enbridge-ohio"), code="R")
    assert "fitter is in Truck 1" in add(active="on")
    assert "belongs to another utility" in add(routes=[elsewhere.pk])
    assert "2 decimal places" in add(hourly_cost="68.505")
    assert "greater than or equal to 0" in add(hourly_cost="-1")
    assert "was added" in add(hourly_cost="68.50")
    second = Crew.objects.get(name="Truck 2")
    assert "fitter is in Truck 1" in words(
        dispatcher.post(page_url(second), values | {"active": 1})
    )

    kit.assign(kit.order_for(office.open(), "read", TODAY), TODAY, first)
    assert "still holds orders" in words(dispatcher.post(page_url(first), {"name": "Truck 1"}))


def test_an_auditor_can_read_a_crew_but_not_change_it(office, staff):
    truck, auditor = kit.crew(), staff("Auditor")
    fitter(truck)

    assert "Members fitter" in words(auditor.get(page_url(truck)))
    assert auditor.post(page_url(truck), {"name": "Other"}).status_code == 403
