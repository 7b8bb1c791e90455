import re

import pytest
from django.conf import global_settings
from django.contrib.auth.models import User
from django.core.management import CommandError

from accounts.models import Account
from common.demo_logins import is_outside_its_demo
from tests.gasworks.query_counts import check_list_queries


def test_the_demo_will_not_touch_a_real_installation(installation, settings):
    settings.GASWORKS_HOME = installation.folder
    (installation.folder / "demo.txt").write_text("Left by a demo of another database.")
    installation.open()

    with pytest.raises(CommandError, match="will not touch"):
        installation.run("demo", "--no-serve")

    assert Account.objects.count() == 1


def test_the_demo_will_not_touch_a_home_that_has_only_prices_so_far(office):
    office.price()

    with pytest.raises(CommandError, match="will not touch"):
        office.run("demo", "--no-serve")


def test_the_demo_refuses_production_settings(office, settings):
    settings.PRODUCTION = True

    with pytest.raises(CommandError, match="Unset GASWORKS_HOSTS"):
        office.run("demo", "--no-serve")


def test_the_wheels_demo_is_a_working_company_whose_every_page_opens(
    installation, wheel, client, settings, tmp_path_factory
):
    settings.GASWORKS_HOME = home = installation.folder
    settings.MEDIA_ROOT = home / "uploads"
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    installation.folder = tmp_path_factory.mktemp("empty")
    installation.environment |= {
        "PYTHONPATH": str(wheel),
        "GASWORKS_ENCRYPTION_KEYS": str(settings.ENCRYPTION_KEYS[0]),
    }
    card, messages = (demo := installation.start("demo", "--no-serve")).communicate()
    assert demo.returncode == 0, messages

    bills = installation.export("bills")
    assert len({row["account"] for row in bills}) > 250
    assert {row["currency"] for row in bills} == {"USD", "CAD"}
    assert {"lower-read", "high-use"} <= {r["problem"] for r in installation.export("exceptions")}
    assert installation.run("demo", "--no-serve") == card
    assert client.login(username="administrator", password=re.search(r"Password: +(\w+)", card)[1])
    toured = Account.objects.filter(number__in=re.findall(r"^  (\w+)  ", card, re.M))
    pages = [f"/admin/accounts/account/{account.pk}/change/" for account in toured]
    assert len(crawl(client, ["/admin/", *pages])) > 60
    User.objects.filter(username="administrator").update(is_superuser=True)  # Some are private.
    check_list_queries(client)
    settings.PRODUCTION = True
    assert all(map(is_outside_its_demo, User.objects.all()))


def crawl(client, pages):
    """Opens the given pages, and one of each shape among those that they lead to."""
    shapes = set()
    for url in pages:
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        if "html" in response["Content-Type"]:
            for link in re.findall(r'href="(/admin/[^"?#]*)', response.text):
                if (shape := re.sub(r"\d+", "0", link)) not in shapes:
                    shapes.add(shape)
                    pages.append(link)
    return shapes
