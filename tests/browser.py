from tests.office import PASSWORD

_POLICY = "Content Security Policy"
# Chromium reports most violations unasked, even with scripts off, but not an eval that is caught.
_REPORT = f"""addEventListener("securitypolicyviolation", (event) => console.error(
    "{_POLICY}:", event.effectiveDirective, event.blockedURI, event.sourceFile))"""


def watch_for_violations(browser):
    """A list that grows when any page opened from now on breaks the content security policy."""
    violations, new_page = [], browser.new_page

    def note(message):
        if _POLICY in message.text:
            violations.append(f"{message.page.url}: {message.text}")

    def new_watched_page(**options):
        page = new_page(**options)
        page.context.add_init_script(_REPORT)
        page.context.on("console", note)
        return page

    browser.new_page = new_watched_page
    return violations


def sign_in(page, username, field="username"):
    """On a sign-in page that is already open."""
    page.fill(f"[name={field}]", username)
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")
