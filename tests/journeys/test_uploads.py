"""The upload page: a preview first, and a load only when it is confirmed."""

import os
import time
from html import unescape

import pytest
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from accounts.models import Account
from billing.models import Payment
from tests.browser import sign_in
from tests.supply import loading_files as programmes

PAGE = "/admin/load/"
PAYMENTS = "account,date,amount,reference\n7,2/4/2026,$25.10,1001\n"


@pytest.fixture(autouse=True)
def uploads(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "uploads"
    return settings.MEDIA_ROOT / "waiting"


def send(client, kind, content, **options):
    content = content.encode() if isinstance(content, str) else content
    file = SimpleUploadedFile("sent.csv", content)
    return client.post(PAGE, {"kind": kind, "file": file, **options}, follow=True)


def confirm(client, preview, **choice):
    return client.post(preview.request["PATH_INFO"], choice, follow=True)


def text(response):
    assert response.status_code == 200
    return unescape(response.text)


def test_a_file_is_loaded_only_once_it_is_confirmed(office, staff, uploads):
    account, cashier = office.open(account="7"), staff("Cashier")

    preview = send(cashier, "payments", PAYMENTS)
    assert "Account 7 paid $25.10 on 2026-02-04, reference 1001" in text(preview)
    assert not Payment.objects.exists()

    assert "sent.csv: 1 added" in text(confirm(cashier, preview))
    assert "has been loaded already" in text(confirm(cashier, preview))
    assert account.payments.get().posting.actor == "cashier"
    assert list(uploads.iterdir()) == []


def test_daily_clears_an_upload_that_has_waited_for_a_day(office, staff, uploads):
    cashier, then = staff("Cashier"), time.time() - 25 * 60 * 60
    assert "uploads" not in office.daily("2026-02-04")
    send(cashier, "payments", PAYMENTS)
    (abandoned,) = uploads.iterdir()
    send(cashier, "payments", PAYMENTS)
    (recent,) = set(uploads.iterdir()) - {abandoned}
    os.utime(abandoned, (then, then))

    assert office.daily("2026-02-04") == "Abandoned uploads cleared: 1\n"
    assert list(uploads.iterdir()) == [recent]


def test_bad_rows_are_shown_as_text_and_stop_the_load_unless_they_are_skipped(office, staff):
    office.open(account="7")
    cashier = staff("Cashier")

    preview = send(cashier, "payments", PAYMENTS + "<b>8</b>,2/4/2026,5,1002\n")
    assert "Unknown account &lt;b&gt;8&lt;/b&gt;" in preview.text

    assert "Nothing was changed" in text(confirm(cashier, preview))
    assert not Payment.objects.exists()
    assert "1 added, 0 loaded before, 1 bad" in text(confirm(cashier, preview, skip_bad="yes"))
    assert Payment.objects.count() == 1


def test_the_options_of_the_command_are_on_the_page(office, staff):
    account, clerk = office.open(account="7"), staff("Billing")
    reads = "date;read;примечание\n3/2/2026;1.100;\n".encode("cp1251")
    options = {"meter": "M-7", "date_order": "dmy", "decimal_mark": ",", "encoding": "cp1251"}

    preview = send(clerk, "reads", reads, **options)
    confirm(clerk, preview)

    assert "примечание" in text(preview)
    assert office.stored_read(account, "2026-02-03").value == 1100


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("reads", PAYMENTS, "The file has no column for meter"),
        ("reads", b"%PDF-1.7\n", "The file is not a table"),
        ("reads", b"", "The submitted file is empty"),
    ],
)
def test_a_file_that_cannot_be_loaded_says_why(db, staff, kind, content, cause):
    shown = text(send(staff("Administrator"), kind, content))

    assert cause in shown
    assert "Load sent.csv" not in shown


@pytest.mark.parametrize(
    ("role", "kinds"),
    [
        ("Cashier", {"payments"}),
        ("Rates", {"prices"}),
        ("Gas supply", {*programmes.CLEAN, "prices"}),
        ("Customer service", {"reads", "payments", "pledges"}),
        (
            "Billing",
            {
                "accounts",
                "deposits",
                "extensions",
                "gl-codes",
                "pledges",
                "reads",
                "service-lines",
                "usage",
                "weather",
            },
        ),
    ],
)
def test_each_role_is_offered_its_own_kinds(db, staff, role, kinds):
    form = staff(role).get(PAGE).context["form"]

    assert {kind for kind, _ in form.fields["kind"].choices if kind} == kinds


def test_nobody_loads_a_kind_without_its_permission(office, staff):
    office.open(account="7")
    cashier = staff("Cashier")
    preview = send(cashier, "payments", PAYMENTS)

    assert Client().get(PAGE).url.startswith("/admin/login/")
    assert staff("Auditor").get(PAGE).status_code == 403
    assert "Select a valid choice" in text(send(staff("Rates"), "payments", PAYMENTS))
    assert "or has expired" in text(confirm(staff("Cashier", "other"), preview))
    cashier.user.groups.clear()
    assert confirm(cashier, preview).status_code == 403
    assert not Payment.objects.exists()


def test_an_opening_balance_needs_the_right_to_adjust_balances(office, staff):
    accounts = office.table([office.account_row(opening_balance="-500")]).read_bytes()
    agent, clerk = staff("Customer service"), staff("Billing")
    agent.user.user_permissions.add(Permission.objects.get(codename="add_account"))

    assert "may adjust balances" in text(confirm(agent, send(agent, "accounts", accounts)))
    assert not Account.objects.exists()

    confirm(clerk, send(clerk, "accounts", accounts))
    assert office.balance(Account.objects.get()) == -500


def test_a_clerk_loads_reads_in_a_browser(installation, staff, page):
    account = installation.open(account="7")
    staff("Billing")

    page.goto(PAGE)
    sign_in(page, "billing")
    page.get_by_label("What the file holds").select_option("reads")
    page.set_input_files("[name=file]", installation.file("date,read\n2026-02-04,1100\n"))
    page.get_by_text("Options").click()
    page.get_by_label("Meter").fill("M-7")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Load file-").click()

    page.get_by_text("1 added").wait_for()
    assert installation.stored_read(account, "2026-02-04").value == 1100
