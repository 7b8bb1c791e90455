"""The portal in Chromium, on a phone and on a desktop."""

import re
from decimal import Decimal

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from accounts.registration import registration_code
from billing.queries.debits.standing import autopay_of
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit
from tests.office import PASSWORD, on
from tests.portal.kit import DESKTOP, PHONE, Visitor, at
from tests.portal.walk import ENTRANCES, LOGIN_PAGES, TODAY, address, household, routes


def tap(page, name):
    with page.expect_navigation():
        page.locator("a, button").filter(has_text=re.compile(rf"^\s*{name}")).first.click()


def faults(page):
    """What axe finds serious, and whether the page is wider than its window."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return [f"{each['id']}: {each['nodes'][0]['html']}" for each in serious] + ["wide"] * too_wide


@pytest.mark.parametrize("size", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_a_customer_registers_pays_enrols_sends_a_read_and_moves_out(
    installation, page, time_machine, mailoutbox, size
):
    time_machine.move_to(at("2026-02-10"))
    installation.price()
    debits_kit.originate()
    account = installation.open(account="0042")
    installation.read_and_bill(account, {"2026-02-04": 1100})
    page.set_viewport_size(size)
    main = page.locator("main")

    page.goto("/")
    tap(page, "Register")
    page.fill("[name=email]", "pat@example.com")
    page.fill("[name=password1]", PASSWORD)
    tap(page, "Register")
    page.goto(re.search(r"http://\S+/confirm-email/\S+", mailoutbox[-1].body)[0])
    tap(page, "Confirm")
    page.get_by_label("Account number").fill("0042")
    page.get_by_label("Registration code").fill(registration_code(account))
    tap(page, "Link the account")
    expect(main).to_contain_text(f"${ohio_bill(100)}")

    tap(page, "Pay now")
    page.fill("[name=routing_number]", "123456789")
    page.fill("[name=account_number]", debits_kit.NUMBER)
    tap(page, "Agree and pay")
    expect(page.get_by_role("alert")).to_be_visible()
    assert not faults(page)
    page.fill("[name=routing_number]", debits_kit.ROUTING)
    page.fill("[name=account_number]", debits_kit.NUMBER)
    tap(page, "Agree and pay")
    assert [each.amount for each in account.payments.all()] == [ohio_bill(100)]

    time_machine.move_to(at("2026-02-20"))
    installation.read_and_bill(account, {"2026-02-20": 1150})
    tap(page, "Home")
    tap(page, "Pay now")
    tap(page, "Agree and pay")
    assert installation.balance(account) == 0

    tap(page, "Home")
    tap(page, "Autopay")
    page.fill("[name=cap]", "$300")
    tap(page, "Agree and turn on autopay")
    assert autopay_of(account).cap == Decimal(300)

    time_machine.move_to(at("2026-02-23"))
    tap(page, "Home")
    tap(page, "Send a meter read")
    page.fill("[name=read]", "1160")
    page.locator("main button[type=submit]").click()
    expect(page.get_by_role("status").first).to_be_visible()
    assert installation.stored_read(account, "2026-02-23").value == 1160

    tap(page, "Service")
    tap(page, "Stop")
    page.fill("[name=date]", "2026-03-16")
    assert not faults(page)
    with page.expect_navigation():
        page.locator("main button[type=submit]").click()
    assert account.stop_requests.get().wanted_date == on("2026-03-16")


def test_axe_finds_no_serious_fault_on_any_page(installation, page, time_machine):
    time_machine.move_to(at(TODAY))
    account, keys = household(installation)
    stranger, customer = Visitor(), Visitor(account)
    customer.send("/accounts/reauthenticate/", password=PASSWORD)
    visits = [
        *((stranger, url) for url in ("/", "/no-such-page/", *map(reverse, ENTRANCES))),
        *((customer, reverse(name)) for name in LOGIN_PAGES),
        *((customer, address(name, parameters, keys)) for name, parameters in routes()),
    ]
    page.set_viewport_size(PHONE)
    page.emulate_media(reduced_motion="reduce")  # Or a colour could be caught as it fades in.
    page.goto("/")
    found = {}

    for visitor, url in visits:
        response = visitor.get(url)
        if "html" in response["Content-Type"] and response.content:
            # Unlike a visit, this leaves axe loaded, which takes longer than running it.
            page.set_content(response.text)
            found[url] = faults(page)

    assert len(found) > 60
    assert {url: each for url, each in found.items() if each} == {}
    page.set_content('<html lang="en"><title>A</title><input><svg width="2000"></svg>')
    assert faults(page) == ["label: <input>", "wide"]
