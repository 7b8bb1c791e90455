from playwright.sync_api import expect

from tests.office import PASSWORD


def sign_in(page, username, field="username"):
    """On a sign-in page that is already open."""
    name, password = page.locator(f"[name={field}]"), page.locator("[name=password]")
    # A late autofocus would send the password to the wrong box.
    if name.get_attribute("autofocus") is not None:
        expect(name).to_be_focused()
    name.fill(username)
    password.fill(PASSWORD)
    with page.expect_navigation():
        password.press("Enter")
