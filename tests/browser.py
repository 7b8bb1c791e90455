from tests.office import PASSWORD


def sign_in(page, username, field="username"):
    """On a sign-in page that is already open."""
    page.fill(f"[name={field}]", username)
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")
