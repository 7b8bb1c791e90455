"""Print files, combined statements and the staff routes that lead to them."""

import re
from decimal import Decimal

import pytest
from django.contrib.auth.models import Permission
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.admin.bills import statement_links
from billing.documents import printing
from billing.documents.bills import bill_views
from billing.documents.statements import combined_statement, statement_document
from billing.models import Bill, BillRun
from billing.operations.rebills import rebill
from billing.operations.runs import start_run
from tariffs.models import Utility
from tests import pdfs
from tests.office import RATE_20, by_clerk, on

BILLS = "/admin/billing/bill/"


def bill_accounts(office, accounts):
    """120 units each. Under General Service that is $107.62."""
    office.price()
    rows = [office.account_row(account=number, **more) for number, more in accounts.items()]
    office.load("accounts", rows)
    office.load("reads", [{"meter": r["meter"], "date": "2026-02-05", "read": 1120} for r in rows])
    office.bill("2026-02-05")
    return {bill.account_number: bill for bill in Bill.objects.all()}


@pytest.fixture
def bills(office):
    owner = {"customer_number": "C1"}
    paperless = {"email": "pat@example.com", "paperless": "yes"}
    return bill_accounts(office, {"C": owner, "A": owner, "B": {}, "E": paperless})


def accounts_by_page(pdf):
    found = (re.search(r"Account number (\w+)", page) for page in pdfs.pages(pdf))
    return [each[1] if each else "" for each in found]


def printed(office, *options):
    office.run("print_bills", office.folder / "out.pdf", *options)
    return accounts_by_page((office.folder / "out.pdf").read_bytes())


def downloaded(client, url):
    return accounts_by_page(b"".join(client.get(url).streaming_content))


def test_a_print_file_leaves_out_paperless_and_cancelled_bills(office, bills, staff):
    run = bills["A"].run_id
    rebill(bills["B"], reason="Test", **by_clerk("2026-02-05"))

    assert printed(office, "--run", run) == ["A", "C"]
    assert "lack its 24-hour emergency phone" in office.messages
    assert printed(office, "--date", "2026-02-05") == ["A", "B", "C"]
    assert printed(office, "--date", "2026-02-05", "--outside-runs") == ["B"]

    client = staff("Billing")
    page = client.get(f"/admin/billing/billrun/{run}/change/").text
    one_sided, two_sided = re.findall(r'href="([^"]+)">Print file', page)
    assert downloaded(client, one_sided) == ["A", "C"]
    assert downloaded(client, two_sided) == ["A", "", "C", ""]
    form = {"day": "2026-02-05", "outside_runs": "on", "token": "0" * 32}
    page = client.post(f"{BILLS}do/print-a-days-bills/", form).text
    link = re.search(r'href="([^"]+)">Download', page)[1].replace("&amp;", "&")
    assert downloaded(client, link) == ["B"]


def test_each_bill_starts_a_sheet_across_batches(office, bills, monkeypatch):
    monkeypatch.setattr(printing, "BILLS_AT_A_TIME", 2)
    options = ("--date", "2026-02-05", "--two-sided")
    assert printed(office, *options) == ["A", "", "B", "", "C", ""]

    Utility.objects.update(regulator_text="Enough words for a second page.\n" * 30)
    assert printed(office, *options) == ["A", "", "B", "", "C", ""]
    assert "Page 2 of 2" in pdfs.pages((office.folder / "out.pdf").read_bytes())[1]


def test_the_queries_do_not_grow_with_the_batch(bills):
    def queries(keys):
        with CaptureQueriesContext(connection) as made:
            bill_views(keys)
        return len(made)

    keys = [bill.pk for bill in bills.values()]
    assert queries(keys) == queries(keys[:1])


def test_a_print_file_that_cannot_be_made_says_why_and_leaves_nothing(office, bills):
    unfinished = start_run(on("2026-03-05"), actor="clerk")
    folder = office.folder / "printed"
    folder.mkdir()
    file, day = folder / "out.pdf", ("--date", "2026-02-05")
    for arguments, reason in [
        ((file, "--run", 10**20), "There is no run"),
        ((file, "--run", unfinished.pk), "has not finished"),
        ((file, "--run", bills["A"].run_id, "--outside-runs"), "goes with --date"),
        ((file, "--date", "2026-02-06"), "no bills to print"),
        ((file, *day, "--utility", "enbridge-ohio"), "no bills to print"),
        ((folder / "missing" / "out.pdf", *day), "Cannot write"),
        ((folder, *day), "is a folder"),
    ]:
        with pytest.raises(CommandError, match=reason):
            office.run("print_bills", *arguments)
    assert list(folder.iterdir()) == []


def test_a_statement_pools_no_quantities_currencies_or_credits(office):
    owner = {"customer_number": "C1"}
    in_credit = {"opening_balance": "-200.00"}
    places = {"A": owner, "B": owner | in_credit, "MILL": owner | RATE_20, "OTHER": {}}
    bills = bill_accounts(office, places)
    office.open(account="NEW", **owner)

    statement = combined_statement(bills["A"].account.customer, on("2026-02-17"))
    pdf = statement_document(statement).pdf

    # 1,162.11 + 7,406.52 + 0.94 + 6,505.34 + 2.20 = 15,077.11, and 13% of that is 1,960.02.
    assert bills["MILL"].total == Decimal("17037.13")
    covers = " ".join(pdfs.pages(pdf)[:2])
    assert "Total (CAD) $17,037.13 $17,037.13" in covers
    assert "Total (USD) $215.24 $107.62" in covers
    assert "$92.38 credit" in covers
    assert "Account NEW No bill this month" in covers
    assert covers.count("120 Ccf") == 2
    assert "240" not in covers
    assert sorted(accounts_by_page(pdf)) == ["", "", "A", "B", "MILL"]
    assert pdfs.claims_accessibility(pdf)


def test_a_statement_counts_a_carried_balance_once(office, bills):
    account = bills["A"].account
    office.read_and_bill(account, {"2026-02-28": 1240})

    (cover,) = combined_statement(account.customer, on("2026-02-01")).covers

    assert cover.table.total[-2:] == ("$322.86", "$322.86")


def test_staff_reach_the_bill_its_pdf_and_the_statement(bills, staff, rf):
    client = staff("Customer service")
    page = client.get(f"{BILLS}{bills['A'].pk}/change/").text
    assert "× $0.15443" in page
    assert "lack its 24-hour emergency phone" in page
    pdf = client.get(re.search(r'href="([^"]+)">PDF', page)[1])
    assert pdf["Content-Type"] == "application/pdf"
    assert accounts_by_page(pdf.content) == ["A"]

    request = rf.get("/")
    request.user = client.user
    assert statement_links(request, bills["B"].account) == {}
    page = client.get(statement_links(request, bills["A"].account)["Combined statement"]).text
    pdf = client.get(re.search(r'href="([^"]+)">PDF', page)[1])
    assert accounts_by_page(pdf.content) == ["", "A", "C"]


def test_a_route_with_nothing_to_show_says_so(bills, staff):
    client, statement = staff("Billing"), f"{BILLS}statement/{bills['A'].account.customer_id}"
    empty_run = BillRun.objects.create(date=on("2026-02-06"))
    for url, words in {
        f"{statement}/2026-3/pdf/": "no bill dated in March 2026",
        f"{BILLS}print/?day=never": "needs a bill date",
        f"{BILLS}print/?day=2026-02-06": "no bills to print",
        f"/admin/billing/billrun/{empty_run.pk}/print/": "no bills to print",
    }.items():
        assert words in client.get(url, follow=True).text
    for url in (f"{statement}/2026-13/", f"{BILLS}statement/0/2026-2/", f"{BILLS}0/pdf/"):
        assert client.get(url).status_code == 404


def test_every_route_needs_the_right_to_see_bills(bills, staff, client):
    bill, outsider = bills["A"], staff("Rates")
    outsider.user.user_permissions.add(Permission.objects.get(codename="view_billrun"))
    statement = f"{BILLS}statement/{bill.account.customer_id}/2026-2/"
    of_run = f"/admin/billing/billrun/{bill.run_id}/print/"
    routes = [f"{bill.pk}/change/", f"{bill.pk}/pdf/", "print/?day=2026-02-05"]
    routes += ["do/print-a-days-bills/"]
    for url in (*(BILLS + each for each in routes), statement, f"{statement}pdf/", of_run):
        assert outsider.get(url).status_code == 403
        assert client.get(url).url.startswith("/admin/login/")
    assert staff("Cashier").get(of_run).status_code == 403
