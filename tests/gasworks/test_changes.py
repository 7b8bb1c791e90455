"""The log of changes, and the raw forms that must not get round it."""

import hashlib
import uuid

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.core.management import CommandError
from django.db import DatabaseError, transaction
from django.urls import reverse

from accounts.models import Account, Route
from common.models import Change
from common.staff.editing import EditableAdmin
from common.staff.records import RecordAdmin
from common.staff.sections import list_url, page_url

SETTINGS = {
    *("accounts.Cycle", "accounts.Route", "orders.County", "orders.Crew"),
    *("billing.PovertyGuideline", "tariffs.Utility", "auth.Group"),
}


def latest():
    return Change.objects.latest("pk")


def test_a_load_is_logged_with_its_file_but_a_trial_a_refusal_or_a_repeat_is_not(office):
    path = office.table([office.account_row()])
    before = Change.objects.count()
    office.run("load", "accounts", path, "--dry-run")
    with pytest.raises(CommandError):
        office.load("accounts", [office.account_row(), office.account_row(dials="x")])
    office.run("load", "accounts", path, "--reason", "From the old system")
    office.run("load", "accounts", path)

    assert Change.objects.count() == before + 1
    assert latest().details == (
        "1 added, 0 loaded before, 0 bad.\n"
        f"{path.name}, SHA-256 {hashlib.sha256(path.read_bytes()).hexdigest()}."
    )
    assert (latest().action, latest().reason) == ("Load accounts", "From the old system")
    office.run("createsuperuser", "--noinput", "--username", "root", "--email", "r@example.com")
    assert (latest().action, latest().record_name) == ("Add a superuser", "root")
    with pytest.raises(DatabaseError), transaction.atomic():
        Change.objects.update(actor="nobody")


def test_a_job_is_logged_once_without_secrets_and_shown_only_to_those_it_concerns(office, staff):
    account, clerk = office.open(), staff("Billing")
    clerk.user.groups.add(Group.objects.get(name="Customer service"))
    page = page_url(account)

    def do(slug, **values):
        clerk.post(f"{page.removesuffix('change/')}do/{slug}/", {"token": uuid.uuid4(), **values})

    payment = {"amount": "10", "day": "2026-02-01", "method": "check", "reference": "7"}
    do("take-a-payment", **payment, why_logged="At the counter")
    do("take-a-payment", **payment)
    do("take-a-payment", **payment | {"amount": "11"})
    do("accept-a-medical-certificate", patient="Sam Poorly", certifier="Dr Who")
    why = "Card 4242 4242 4242 4242, bank 021000021"
    do("adjust-the-balance", direction="credit", amount="5", description="Sorry", reason=why)

    logged = Change.objects.filter(actor="billing").order_by("pk")
    assert list(logged.values_list("action", "details", "reason")) == [
        ("Take a payment", "Took $10.00, reference 7.", "At the counter"),
        ("Confidential entry", "", ""),
        ("Adjust the balance", "Posted: Sorry, -$5.00.", "Card …4242, bank …0021"),
    ]
    auditor, dispatcher = staff("Auditor"), staff("Dispatcher")
    assert "Took $10.00" in auditor.get(list_url(Change, q=account.number)).text
    assert page in auditor.get(page_url(latest())).text
    assert "Took $10.00" not in dispatcher.get(page).text
    assert dispatcher.get(list_url(Change)).status_code == 403


def test_a_raw_form_needs_a_reason_and_keeps_old_and_new_values_but_no_password(office, staff):
    clerk = staff("Administrator")
    route = Route.objects.create(utility=office.open().utility, code="R1", description="North")
    edit = {"code": "R1", "description": "South"}
    assert "reason" in clerk.post(page_url(route), edit).context["adminform"].form.errors
    for _ in range(2):
        clerk.post(page_url(route), edit | {"reason": "Redrawn"})
    assert Change.objects.get(reason="Redrawn").details == "Description: North → South"
    assert "North → South" in clerk.get(page_url(route)).text

    delete = reverse("admin:accounts_route_delete", args=[route.pk])
    clerk.post(delete, {"post": "yes", "token": uuid.uuid4()})
    assert Route.objects.exists()
    clerk.post(delete, {"reason": "Merged", "token": uuid.uuid4()})
    assert (Route.objects.count(), latest().record_id) == (0, str(route.pk))

    billing = Group.objects.get(name="Billing").pk
    kim = {"username": "kim", "password": "plum-tree-77", "roles": billing, "token": uuid.uuid4()}
    clerk.post(f"{list_url(User)}do/add-a-member-of-staff/", kim)
    assert (latest().record_name, latest().details) == ("kim", "Added kim, as Billing.")


def test_no_stock_route_writes_to_a_record_or_reveals_what_its_list_hides(
    office, admin_user, rf, client
):
    request = rf.post("/")
    request.user = admin_user
    for model, pages in admin.site._registry.items():
        assert isinstance(pages, EditableAdmin if model._meta.label in SETTINGS else RecordAdmin)
        assert not any([pages.get_actions(request), pages.list_editable, pages.inlines]), model
        if isinstance(pages, RecordAdmin):
            for verb in ("add", "change", "delete"):
                assert not getattr(pages, f"has_{verb}_permission")(request), model
        filters = str(pages.list_filter)
        for pointer in (each for each in model._meta.related_objects if each.name not in filters):
            assert not pages.lookup_allowed(f"{pointer.name}__isnull", "0", request), pointer

    account = office.open()
    client.force_login(admin_user)
    for route, keys in (("add", []), ("delete", [account.pk])):
        url = reverse(f"admin:accounts_account_{route}", args=keys)
        assert client.post(url, {"post": "yes"}).status_code == 403
    client.post(page_url(account), {"number": "forged", "_saveasnew": "1"})
    assert Account.objects.get().number == account.number
    for query in ("common/token/?digest__startswith=a", "accounts/account/?id__regex=("):
        assert client.get(f"/admin/{query}").status_code == 400
