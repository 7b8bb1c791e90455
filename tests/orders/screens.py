"""Filling in a page's form as a browser would, and reading what comes back."""

from html import unescape
from html.parser import HTMLParser
from io import BytesIO

from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils.html import strip_tags
from PIL import Image

from common.staff.sections import list_url, record_url
from tests.office import PASSWORD
from tests.orders.kit import at

TODAY = "2026-03-10"
NOW = at(TODAY)
EARLIER = "2026-03-09"
REASON = {"reason": "The customer rang"}


class _Forms(HTMLParser):
    """What each form holds as it is offered, by its action. None is a box that is not ticked."""

    def __init__(self, html):
        super().__init__()
        self.by_action, self._values, self._name = {}, {}, None
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        attrs = dict(pairs)
        if tag == "form":
            self._values = {}
            if attrs.get("method") == "post":
                self.by_action[attrs.get("action")] = self._values
        elif tag == "input" and "name" in attrs:
            is_off = attrs.get("type") in ("checkbox", "radio") and "checked" not in attrs
            if is_off or attrs.get("type") == "file":
                self._values.setdefault(attrs["name"], None)
            else:
                self._values[attrs["name"]] = attrs.get("value", "on" * ("checked" in attrs))
        elif tag in ("select", "textarea"):
            self._name = attrs.get("name")
        elif tag == "option" and ("selected" in attrs or self._name not in self._values):
            self._values[self._name] = attrs["value"]

    def handle_data(self, data):
        if self.lasttag == "textarea" and self._name not in self._values:
            self._values[self._name] = data.removeprefix("\n")


class Form:
    def __init__(self, client, url, response=None, action=None):
        self.client, self.url = client, action or url
        self.page = response or client.get(url)
        assert self.page.status_code == 200
        self.values = _Forms(self.page.text).by_action[action]

    def send(self, **changes):
        """Only fields that the page has can be changed. Gives the page that follows."""
        assert changes.keys() <= self.values.keys()
        self.values |= changes
        sent = {name: value for name, value in self.values.items() if value is not None}
        self.answer = self.client.post(self.url, sent, follow=True)
        return words(self.answer)

    def again(self):
        """The form as it came back."""
        return Form(self.client, self.url, self.answer)


def words(response):
    return " ".join(unescape(strip_tags(response.text.replace("><", "> <"))).split())


def tab(client, account, slug):
    return words(client.get(f"{record_url(account)}tab/{slug}/"))


def job_url(target, slug):
    if isinstance(target, type):
        return f"{list_url(target)}do/{slug}/"
    return f"{record_url(target)}do/{slug}/"


def job(client, target, slug):
    return Form(client, job_url(target, slug))


def fitter(crew=None, name="fitter", role="Crew"):
    """A client, signed in as someone who is not staff."""
    client = Client()
    client.user = User.objects.create_user(name, password=PASSWORD)
    client.user.groups.add(Group.objects.get(name=role))
    if crew:
        crew.members.add(client.user)
    client.force_login(client.user)
    return client


def picture(colour="red"):
    content = BytesIO()
    Image.new("RGB", (8, 8), colour).save(content, "PNG")
    return SimpleUploadedFile(f"{colour}.png", content.getvalue())


def read_of(office, account):
    return f"read:{office.meter(account).number}"
