"""The served site, while Redis is down."""

import requests
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.contrib.auth.models import User
from django.urls import reverse

from billing.models import BillRun
from tests.billing import debits_kit
from tests.faults.town import DAY, PAYMENT, account
from tests.office import PASSWORD
from tests.orders.screens import Form, job
from tests.portal.kit import login_for


class Browser:
    """As much of Django's test client as `Form` needs, over HTTP."""

    def __init__(self, site):
        self.site, self.session = site, requests.Session()
        self.session.trust_env = False

    def get(self, url):
        return self.session.get(self.site + url, timeout=60)

    def post(self, url, data, follow):
        return self.session.post(self.site + url, data, allow_redirects=follow, timeout=60)


def test_without_redis_people_sign_in_and_pay(town, redis):
    User.objects.create_superuser("boss")
    customer = login_for(account("N2"))
    hasher = PBKDF2PasswordHasher()
    User.objects.update(password=hasher.encode(PASSWORD, hasher.salt(), iterations=1))
    debits_kit.originate()
    town.installation.environment["REDIS_URL"] = redis.url
    site = town.installation.serve()
    boss, pat = Browser(site), Browser(site)
    assert '"ok"' in boss.get("/healthz").text
    assert ".gw-card" in boss.get("/static/common/staff.css").text

    redis.kill()
    Form(boss, "/admin/login/", action="/admin/login/").send(username="boss", password=PASSWORD)
    login = reverse("account_login")
    Form(pat, login, action=login).send(login=customer.email, password=PASSWORD)
    assert "Took $7.00" in job(boss, account("N1"), "take-a-payment").send(amount=PAYMENT)
    started = job(boss, BillRun, "start-a-run").send(day=DAY)
    assert "The workers cannot be reached" in started
    resumed = town.installation.command("resume", "run", BillRun.objects.get().pk)
    assert "The broker cannot be reached" in resumed.stderr
    paying = Form(pat, reverse("portal:pay", args=[account("N2").pk]))
    bank = {"routing_number": debits_kit.ROUTING, "account_number": debits_kit.NUMBER}
    assert "Thank you" in paying.send(**bank, amount="other", other_amount=PAYMENT)

    town.payers += ["N1", "N2"]
    town.assert_all_is_well()
