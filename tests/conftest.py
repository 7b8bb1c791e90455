import gc
import inspect
import io
import os
import re
import shutil
from pathlib import Path

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django.db import connection, connections
from django.test import Client
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright
from pytest_django.live_server_helper import LiveServer

from billing.models import Posting
from tests.billing.cards_kit import KEYS
from tests.browser import watch_for_violations
from tests.installation import Installation, copy_of_database
from tests.office import PASSWORD, Office
from tests.packaging.building import unpack_wheel
from tests.servers import PostOffice, Redis, lacking

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
admin.autodiscover()  # Some tests walk the staff pages before any request has loaded them.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    sampled = set()
    for item in items:
        if "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db"):
            item.add_marker("database")
            if "installation" not in item.fixturenames and item.path not in sampled:
                sampled.add(item.path)
                item.add_marker("sample")
            elif "installation" in item.fixturenames and _is_a_race(item):
                item.add_marker("races")


def _is_a_race(item):
    """One with threads or a second process, where the two databases lock differently."""
    starts_another = re.search(r"\brace\(|\.start(_worker)?\(", inspect.getsource(item.function))
    return bool(starts_another) and "wheel" not in item.fixturenames


def pytest_collection_finish():
    # What is loaded by now lives to the end, so the collector need not keep walking it.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgres") and connection.vendor != "postgresql":
        lacking("PostgreSQL: set TEST_DATABASE_URL")


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_modify_db_settings, django_db_blocker):
    """The database as `init` leaves it."""
    with django_db_blocker.unblock():
        original = connection.settings_dict["NAME"]
        name = connection.creation._create_test_db(verbosity=0, autoclobber=True)
        connection.close()
        connection.settings_dict["NAME"] = name
        call_command("init", stderr=io.StringIO())
    yield
    with django_db_blocker.unblock():
        connection.creation.destroy_test_db(original, verbosity=0)


@pytest.fixture
def samples():
    if not (folder := os.environ.get("GASWORKS_SAMPLES")):
        pytest.skip("GASWORKS_SAMPLES does not name a folder of sample files")
    return Path(folder)


@pytest.fixture
def office(db, tmp_path):
    """If a test moves any money, `audit` must pass afterwards."""
    office = Office(tmp_path)
    yield office
    if Posting.objects.exists():
        office.run("audit")


@pytest.fixture
def installation(django_db_setup, django_db_blocker, tmp_path):
    """In place of `office`, for a test with threads, other processes or a browser."""
    with (
        django_db_blocker.unblock(),
        copy_of_database(tmp_path) as environment,
        Installation(tmp_path, environment) as installation,
    ):
        yield installation


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The folder that installing the wheel would fill."""
    return unpack_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def post(settings):
    post = PostOffice()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", post.port
    post.open()
    yield post
    post.close()


@pytest.fixture(scope="session")
def _local_stripe():
    from tests.card_processor import LocalStripe  # Slow to import.

    return LocalStripe()


@pytest.fixture
def processor(_local_stripe, settings):
    """Turns cards on, against localstripe."""
    settings.STRIPE_ACCOUNTS = {"": KEYS}
    settings.STRIPE_API_URL = _local_stripe.url
    settings.STRIPE_SCRIPT_URL = f"{_local_stripe.url}/js.stripe.com/v3/"
    yield _local_stripe
    _local_stripe.reset()


@pytest.fixture
def staff():
    """Makes a client that is signed in with one role. Its user is `client.user`."""

    def sign_in(role, username=None):
        client = Client()
        username = username or role.lower().replace(" ", "-")
        client.user = User.objects.create_user(username, password=PASSWORD, is_staff=True)
        client.user.groups.add(Group.objects.get(name=role))
        client.force_login(client.user)
        return client

    return sign_in


@pytest.fixture
def site(installation):
    """The address of the site, served from this process so that it shares the test's clock."""
    server = LiveServer("127.0.0.1")
    yield server.url
    server.stop()


@pytest.fixture
def page(site, monkeypatch):
    """A Chromium page whose addresses are relative to the site.

    The test fails if any page of its browser breaks the content security policy.
    """
    program = shutil.which("chromium") or shutil.which("chromium-browser") or lacking("Chromium")
    # Playwright's event loop would make Django refuse the test's own queries.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        violations = watch_for_violations(browser)
        yield browser.new_page(base_url=site)
        browser.close()
        # Under that loop Django keeps a second connection, which would outlive this database.
        connections.close_all()
    assert not violations
