"""Every staff address against every role, as docs/roles.md has them."""

import re
from decimal import Decimal

from django.contrib import admin
from django.contrib.auth.models import AnonymousUser, Group, User
from django.contrib.messages.storage.cookie import CookieStorage
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import resolve

from billing.models import IncomePlan
from billing.operations.income_plans import Household, enrol
from common.models import Change, Message
from common.staff.sections import list_url, page_url, record_url
from gasworks.roles import CREW, READY_MADE
from orders.models import MedicalCertificate
from tests.billing.plans_kit import guideline
from tests.gasworks.staff_addresses import staff_addresses
from tests.installation import PROJECT
from tests.office import by_clerk
from tests.orders.arrears import behind, certify

OPEN = ("", "*/change/")
CLOSED_UNLESS_LISTED = ("add/", "*/delete/", "*/history/", "autocomplete/")
# Django's own, which show no record: they change a password, or lead to another address.
STOCK = re.compile(r"(password_change(/done)?|jsi18n|search|r/\*/\*|\*)/")
APP_INDEX = re.compile(r"(accounts|auth|billing|common|orders|supply|tariffs)/")


def documented():
    """The roles for each name in the table of screens."""
    text = (PROJECT / "docs/roles.md").read_text().partition("## Every screen")[2]
    rows = [line.strip("|").split("|") for line in text.splitlines() if line.startswith("|")]
    roles, table, screen = [cell.strip() for cell in rows[0][2:]], {}, ""
    for place, what, *marks in rows[2:]:
        if place.strip():
            screen = re.search("`/admin/(.*)`", place)[1]
        allowed = {role for role, mark in zip(roles, marks, strict=True) if mark.strip()}
        for each in what.strip().split("; "):
            opened = OPEN if screen.count("/") == 2 else ("",)
            for name in opened if each == "Open" else [each.strip("`")]:
                table[screen, name] = allowed
    return table


def gets_in(user, address, rf):
    """No key names a record, so "not found" shows that the permission was not in the way."""
    request = rf.get(address)
    request.user, request.session, request.resolver_match = user, {}, resolve(address)
    request._messages = CookieStorage(request)
    try:
        response = request.resolver_match.func(request, **request.resolver_match.kwargs)
    except PermissionDenied:
        return False
    except Http404:
        return True
    return not response.get("Location", "").startswith("/admin/login/")


def everyone():
    people = {"A stranger": AnonymousUser(), "A customer": User.objects.create(username="pat")}
    for role in READY_MADE:
        people[role] = User.objects.create(username=role, is_staff=role != CREW)
        people[role].groups.add(Group.objects.get(name=role))
    return people


def admitted(rf):
    people = everyone()
    for name, address in staff_addresses():
        if name[1] not in ("login/", "logout/"):
            yield name, {who for who, user in people.items() if gets_in(user, address, rf)}


def test_every_staff_address_lets_in_just_the_documented_roles(db, rf, monkeypatch):
    monkeypatch.setattr(admin.site, "get_sidebar_list", lambda request: [])  # Half the time.
    table, staff, seen = documented(), set(READY_MADE) - {CREW}, set()

    for (screen, what), allowed in admitted(rf):
        seen.add((screen, what))
        if STOCK.fullmatch(what) or APP_INDEX.fullmatch(what):
            assert allowed == staff, (screen, what)
        elif what in CLOSED_UNLESS_LISTED:
            assert allowed == table.get((screen, what), set()), (screen, what)
        else:
            assert allowed == table[screen, what], (screen, what)

    assert table.keys() <= seen


def test_an_auditor_holds_no_permission_but_to_view(db):
    held = Group.objects.get(name="Auditor").permissions.values_list("codename", flat=True)

    assert {name.partition("_")[0] for name in held} == {"view"}


def test_only_customer_service_sees_who_is_ill_or_what_a_household_earns(office, staff):
    account = behind(office)
    certificate = certify(account, "2026-06-10 10:00")
    guideline(account)
    member = enrol(account, Household(2, Decimal("1234.56")), **by_clerk("2026-06-10"))
    pages = [
        *map(page_url, (account, certificate, member, *account.notices.all())),
        *(f"{record_url(account)}tab/{slug}/" for slug in ("collections", "paying")),
        *map(list_url, (MedicalCertificate, IncomePlan, Message, Change)),
    ]

    def secrets_seen_by(role):
        client = staff(role)
        text = "".join(client.get(page).text for page in pages)
        return {secret for secret in ("Dr Lee", "1,234.56") if secret in text}

    assert secrets_seen_by("Customer service") == {"Dr Lee", "1,234.56"}
    assert secrets_seen_by("Auditor") == secrets_seen_by("Administrator") == set()
