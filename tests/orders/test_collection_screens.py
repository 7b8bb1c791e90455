"""The office's jobs and lists for collections."""

import pytest
from django.contrib import admin

from accounts.models import Alert
from billing.documents.notices import as_text, blocks_of
from billing.models import Notice
from common.staff.sections import list_url, page_url
from orders.models import Case, County, Hold, Listing, MedicalCertificate, Order, Shutoff
from tariffs.models import Utility
from tests import pdfs
from tests.office import MGS_SE
from tests.orders import kit
from tests.orders.arrears import behind, disconnect_order, shut_off, under_order
from tests.orders.screens import REASON, job, job_url, read_of, tab, words

MONDAY = "2026-07-06"
NOTICE = "give-notice-of-disconnection"
CERTIFICATE = {"patient": "Lee Unwell", "certifier": "Nurse Example"}


@pytest.fixture(autouse=True)
def go_to(time_machine):
    time_machine.move_to(kit.at(MONDAY), tick=False)
    return lambda when: time_machine.move_to(kit.at(when), tick=False)


@pytest.fixture
def clerk(office, staff):
    return staff("Customer service")


def test_notice_is_given_acted_on_when_it_has_run_and_withdrawn(office, clerk, go_to):
    account = office.open()
    notice = job(clerk, account, NOTICE)
    assert "is not delinquent" in notice.send(ground="nonpayment")
    assert "Give a reason" in notice.send(ground="fraud")
    assert "Notice is given, for 2026-07-09 on" in notice.send(reason="A false name")

    go_to(f"{MONDAY} 19:00")
    page = job(clerk, account, "disconnect").send(ground="fraud").partition("cannot be done")[2]
    assert "allows it from 2026-07-09" in page
    assert "outside business hours" in page
    assert "first allowed on Thu 2026-07-09 08:00" in page

    go_to("2026-07-09")
    assert "is raised" in job(clerk, account, "disconnect").send(ground="fraud")
    page = job(clerk, Case.objects.get(), "withdraw-the-notice").send(**REASON)
    assert "Withdrawn: The customer rang" in page
    assert Order.objects.get().status == "cancelled"


def test_only_the_books_grounds_are_offered(office, clerk):
    form = job(clerk, office.open(**MGS_SE), NOTICE)

    assert "Failure to keep a supply" in words(form.page)
    assert "Select a valid choice" in form.send(ground="nonpayment")


def test_a_winter_contact_in_person_is_recorded(office, staff, go_to):
    account = behind(office, start="2025-10-01")
    office.daily("2025-12-22")
    go_to("2026-01-06")
    form = job(staff("Billing"), Case.objects.get(), "record-a-winter-contact")
    assert "The winter contact is still to be made" in words(form.page)
    assert "counts from the end of the notice" in form.send(day="2026-01-04", how="By phone")

    assert "The winter contact allows it from 2026-01-16" in form.send(day="2026-01-06")
    assert account.cases.get().contact_date.day == 6


def test_a_certificate_stops_the_order_and_its_names_are_kept_from_most_staff(office, clerk, staff):
    account, order = under_order(office)
    form = job(clerk, account, "accept-a-medical-certificate")
    assert "in the future" in form.send(**CERTIFICATE, received_at="2026-07-07T09:00")
    assert "protects it through 2026-08-05" in form.send(received_at="")

    certificate = MedicalCertificate.objects.get()
    assert kit.fresh(order).status == "cancelled"
    assert "Lee Unwell Certified by Nurse Example" in words(clerk.get(page_url(certificate)))
    billing = staff("Billing")
    assert billing.get(page_url(certificate)).status_code == 403
    for record in (account, order, account.cases.get(), *Notice.objects.all()):
        page = words(billing.get(page_url(record)))
        assert not [name for name in CERTIFICATE.values() if name in page]


def test_a_hold_on_an_account_is_placed_and_lifted(office, clerk):
    account, order = under_order(office)
    form = job(clerk, account, "place-a-hold")
    assert "cannot end before it begins" in form.send(last_day="2026-07-05", **REASON)
    assert "A hold by staff protects it until lifted" in form.send(last_day="")
    assert kit.fresh(order).status == "cancelled"

    job(clerk, Hold.objects.get(), "lift-the-hold").send(**REASON)

    assert "Lifted from tomorrow" in words(clerk.get(list_url(Hold)))
    assert "protects it through 2026-07-06" in words(clerk.get(page_url(account)))


def test_a_company_wide_hold_needs_its_own_permission(office, clerk, staff):
    account, order = under_order(office)
    boss, slug = staff("Administrator"), "place-a-company-wide-hold"
    assert clerk.get(job_url(Hold, slug)).status_code == 403

    job(boss, Hold, slug).send(utility=account.utility_id, reason="Ten below")

    hold = Hold.objects.get()
    assert kit.fresh(order).status == "cancelled"
    assert "cold weather In force Every account" in tab(clerk, account, "collections")
    assert clerk.post(job_url(hold, "lift-the-company-wide-hold"), REASON).status_code == 403
    assert "does not apply" in words(clerk.post(job_url(hold, "lift-the-hold"), follow=True))
    assert "is lifted" in job(boss, hold, "lift-the-company-wide-hold").send(**REASON)


def test_tenants_keep_the_gas_by_paying_the_current_bill(office, staff):
    account = behind(office)
    type(account).objects.update(has_tenants=True)
    office.daily("2026-06-22")
    form = job(staff("Cashier"), account, "take-the-tenants-payment")
    bill = form.values["amount"]

    assert f"The current bill is ${bill}" in form.send(amount="1.00", reference="7")
    assert "Protected Any shut-off is on hold through" in form.send(amount=bill)
    assert account.payments.get().amount == office.bills(account)[-1].total


def test_reconnecting_before_payment_needs_a_reason_that_the_crew_never_sees(office, clerk):
    account, order = under_order(office)
    shut_off(order, MONDAY)
    form = job(clerk, account, "reconnect")

    assert "must be paid first, or a reason given" in form.send()
    page = form.send(unpaid_because="Lost their job")

    assert "reconnect, is raised" in page
    assert "Lost their job" not in page
    assert "Lost their job" in words(clerk.get(page_url(account)))


def test_after_tampering_service_is_refused_allowed_again_and_its_cause_cleared(office, clerk):
    account = office.open()
    kit.do(account, "disconnect", MONDAY, ground="tampering")
    shutoff = Shutoff.objects.get()

    job(clerk, shutoff, "refuse-service-for-good").send(reason="A third bypass")
    assert "payment alone will not restore it" in words(clerk.get(page_url(account)))
    assert "refused service for good" in job(clerk, account, "reconnect").send()
    job(clerk, shutoff, "allow-service-again").send(**REASON)
    job(clerk, shutoff, "clear-the-cause").send(how="The bypass is removed")

    page = words(clerk.get(page_url(account)))
    assert "Cause not cleared" not in page
    assert "What keeps it off" not in page


def test_a_go_ahead_is_given_by_radio_and_listed_on_the_order(office, clerk, staff, go_to):
    order = kit.assign(under_order(office)[1], MONDAY)
    dispatcher, slug = staff("Dispatcher"), "give-a-go-ahead-by-radio"
    assert clerk.get(job_url(order, slug)).status_code == 403
    assert "no valid go-ahead" in job(dispatcher, order, "complete").send()

    go_to("2026-07-09 12:31")
    form = job(dispatcher, order, slug)
    assert "after 12:30 on a Thursday" in form.send(told="notice-posted")
    go_to("2026-07-10 12:20")
    page = form.send()

    assert "may go ahead until Fri 2026-07-10 12:30" in page
    assert "Fri 2026-07-10 12:20 Fri 2026-07-10 12:30 dispatcher Notice posted" in page
    assert "The order is completed" in job(dispatcher, order, "complete").send()


def test_a_shut_off_made_without_a_go_ahead_is_recorded_from_the_order(office, staff):
    account, order = under_order(office)
    form = job(staff("Dispatcher"), order, "record-a-wrongful-shut-off")
    said = {"notes": "They did not ask.", read_of(office, account): "99999"}
    assert "in the future" in form.send(done_at=f"{MONDAY}T11:00", **said)

    form.send(done_at=f"{MONDAY}T09:30")

    assert order.shutoffs.get().wrongful
    assert Order.objects.get(kind="reconnect").waiver
    assert Alert.objects.get().topic == "Gas was shut off wrongly"
    assert account.events.filter(reason__contains="read 99999").exists()


def test_letters_promise_only_what_is_true_and_say_whom_to_call(office, clerk):
    Utility.objects.update(phone="555-0100")
    account, order = under_order(office)
    shut_off(order, MONDAY)
    job(clerk, account, "accept-a-medical-certificate").send(**CERTIFICATE)

    notice, off, medical = (as_text(blocks_of(n)) for n in account.notices.order_by("pk"))

    assert all("Call us at 555-0100" in each for each in (notice, off, medical))
    assert "PIPP Plus" in notice
    assert "A medical certificate that reaches us by Jul 27, 2026" in off
    assert "will stay on" not in medical


def test_a_countys_list_for_a_day_is_printed_and_exported(office, staff):
    homes = {"Ada <b>One": "Williams", "Bo Two": "WILLIAMS", "Cy Three": "Fulton"}
    accounts = [behind(office, name=name, county=county) for name, county in homes.items()]
    billing, utility = staff("Billing"), accounts[0].utility_id
    for name in ("Williams", "williams"):
        values = {"utility": utility, "name": name, "welfare_email": "welfare@example.com"}
        answer = billing.post(f"{list_url(County)}add/", values | {"reason": "It asked"})
    assert "has that county already" in words(answer)
    office.daily("2026-06-22")
    office.daily(MONDAY)
    for account in accounts:
        shut_off(disconnect_order(account), MONDAY)

    entry = Listing.objects.get(case__account=accounts[0])
    text = pdfs.text(billing.get(f"{list_url(Listing)}{entry.pk}/pdf/").content)

    assert [name for name in homes if name in text] == ["Ada <b>One", "Bo Two"]
    assert "disconnected on Jul 6, 2026" in text
    rows = {(r["date"], r["list"], r["name"], r["county"]) for r in office.export("county-lists")}
    assert rows == {(MONDAY, "welfare", *each) for each in homes.items()}


def test_an_auditor_opens_every_list_and_page_and_can_do_no_job(office, clerk, staff):
    account, order = under_order(office)
    shut_off(order, MONDAY)
    job(clerk, account, "accept-a-medical-certificate").send(**CERTIFICATE)
    job(clerk, account, "place-a-hold").send(**REASON)
    auditor = staff("Auditor")

    for model in (Case, Hold, Listing, MedicalCertificate, Shutoff):
        record = model.objects.get()
        assert account.number in words(auditor.get(list_url(model)))
        assert account.number in words(page := auditor.get(page_url(record)))
        assert "/do/" not in page.text
        for each in admin.site.get_model_admin(model).jobs:
            assert auditor.post(job_url(record, each.slug())).status_code == 403
