import pytest
from allauth.account.models import EmailAddress
from django.contrib.auth.models import User
from playwright.sync_api import expect

from tests.browser import sign_in
from tests.office import PASSWORD
from tests.portal.kit import Visitor, browse_as, login_for


def policy_of(response):
    directives = (each.split() for each in response["Content-Security-Policy"].split("; "))
    return {name: set(sources) for name, *sources in directives}


@pytest.mark.parametrize(
    "path",
    ["/accounts/login/", "/crew/", "/api/v1/docs/", "/static/common/staff.css", "/nowhere/"],
)
def test_outside_the_staff_screens_nothing_inline_or_foreign_is_allowed(db, client, path):
    policy = policy_of(client.get(path))

    assert policy["default-src"] == policy["frame-ancestors"] == {"'none'"}
    assert set().union(*policy.values()) == {"'none'", "'self'", "data:"}


def test_staff_screens_run_no_inline_script(db, client):
    assert policy_of(client.get("/admin/login/"))["script-src"] == {"'self'", "'unsafe-eval'"}


def test_only_the_card_pages_may_load_stripe(office):
    visitor = Visitor(office.open())

    assert "https://js.stripe.com" in policy_of(visitor.open("pay_by_card"))["script-src"]
    assert policy_of(visitor.open("payments"))["script-src"] == {"'self'"}


def test_the_screens_that_use_scripts_work_under_the_policy(installation, processor, page):
    installation.price()
    account = installation.open()
    installation.read_and_bill(account, {"2026-02-04": 1100})
    customer = login_for(account)
    User.objects.create_superuser("owner", password=PASSWORD)

    browse_as(page, customer, {"width": 1400, "height": 900})
    page.goto("/accounts/2fa/totp/activate/")
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")
    assert page.locator("main img[src^='data:']").evaluate("code => code.naturalWidth")
    EmailAddress.objects.create(user=customer, email="new@example.com")
    page.goto("/accounts/email/")
    expect(page.get_by_text("Changing to")).to_be_visible()
    page.goto(Visitor(account, email="kim@example.com").url("pay_by_card"))
    expect(page.locator("#card-field input").first).to_be_visible()

    page.context.clear_cookies()
    page.goto("/admin/")
    sign_in(page, "owner")
    page.goto(f"/admin/accounts/account/{account.pk}/change/")
    page.get_by_text("More jobs").click()
    expect(page.locator(".gw-more .gw-jobs")).to_be_visible()
    for screen in ("orders/order/board", "auth/group/add", "billing/bill"):
        assert page.goto(f"/admin/{screen}/").ok
    page.get_by_text("Filters").first.click()
    expect(page.locator("#changelist-filter")).to_be_visible()
