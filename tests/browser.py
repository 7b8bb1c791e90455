from tests.office import PASSWORD


def sign_in(page, username, field="username"):
    """On a sign-in page that is already open."""
    # Set, not typed: a late autofocus can send keystrokes to the wrong box.
    for name, value in ((field, username), ("password", PASSWORD)):
        page.locator(f"[name={name}]").evaluate("(box, value) => box.value = value", value)
    with page.expect_navigation():
        page.locator("[name=password]").evaluate("box => box.form.requestSubmit()")
