"""The report screens, their downloads and the command."""

import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.core.management import CommandError
from openpyxl import load_workbook

from billing.models import GLCode, Posting
from common.tables import sheets
from tests.gasworks.reports.kit import report

AGEING = "/admin/reports/ageing/?utility=ohio-gas&last=2026-01-05"


def rows_by_sheet(file):
    return {page.title: list(page.values) for page in load_workbook(file)}


def test_a_role_is_offered_and_may_open_only_its_own_reports(office, staff):
    cashier, rates = staff("Cashier"), staff("Rates")

    listed = cashier.get("/admin/reports/").text
    assert "/admin/reports/cash-receipts/" in listed
    assert "/admin/reports/ageing/" not in listed
    assert cashier.get(f"{AGEING}&download=xlsx").status_code == 403
    assert rates.get("/admin/reports/nothing/").status_code == 404
    with time_machine.travel(datetime(2026, 3, 1, 18, tzinfo=UTC)):
        assert "2026-02-01 to 2026-02-28" in staff("Auditor").get("/admin/reports/journal/").text


def test_a_report_is_shown_and_downloaded_with_its_ties(office, staff):
    office.open(account="007", name="=1+1<b>", opening_balance="1200.50")
    clerk = staff("Billing")

    page = clerk.get(AGEING).text
    assert ">1,200.50<" in page
    assert "=1+1&lt;b&gt;" in page
    assert 'gw-good">Ties<' in page
    _, line = clerk.get(f"{AGEING}&download=accounts").getvalue().decode().splitlines()
    assert line == "007,'=1+1<b>,1200.50,0.00,0.00,0.00,0.00,0.00,0.00,1200.50"
    book = rows_by_sheet(io.BytesIO(clerk.get(f"{AGEING}&download=xlsx").getvalue()))
    assert book["Accounts"][1][:3] == ("007", "=1+1<b>", 1200.5)
    assert book["Ties to the ledger"][1] == ("Receivable", 1200.5, 1200.5, 0, "Ties")
    file = office.folder / "ageing.xlsx"
    report(office, "ageing", "--to", "2026-01-05", "--xlsx", file)
    assert rows_by_sheet(file) == book

    Posting.objects.update(open_amount=Decimal(1200))
    assert 'gw-bad">Does not tie<' in clerk.get(AGEING).text
    with pytest.raises(CommandError, match="does not tie"):
        report(office, "ageing")
    Posting.objects.update(open_amount=Decimal("1200.50"))


def test_a_bad_choice_is_refused_with_its_cause(office, staff):
    clerk = staff("Billing")

    for query, cause in {
        "first=2026-03-01&last=2026-02-01": "is after the last",
        "last=9999-12-31&utility=%00": "less than or equal to 2199-12-31",
        "download=%00": "Tax has by-tax, on-bills, on-fees",
    }.items():
        assert cause in clerk.get(f"/admin/reports/tax/?{query}").text
    with pytest.raises(CommandError, match="give only the last"):
        report(office, "ageing", "--from", "2026-01-01")
    with pytest.raises(CommandError, match="--date does not apply to bills"):
        office.run("export", "bills", "--date", "2026-01-01")


def test_an_account_code_is_changed_on_screen_and_its_history_kept(office, staff):
    office.load("gl-codes", [{"utility": "ohio-gas", "account": "cash", "code": "131"}])
    clerk, first = staff("Billing"), GLCode.objects.get()
    form = {"utility": first.utility_id, "account": "cash", "code": "1010", "reason": "A new chart"}

    job = f"/admin/billing/glcode/{first.pk}/do/set-a-code/"
    listed = clerk.post(job, form | {"token": "1" * 32}, follow=True).context["cl"].result_list

    assert [(each.code, each.actor) for each in listed] == [("1010", "billing")]
    history = clerk.get(f"/admin/billing/glcode/{listed[0].pk}/change/").text
    assert "<td>131</td>" in history
    assert "A new chart" in history


def test_a_workbook_keeps_text_as_text_and_goes_on_to_another_sheet(monkeypatch):
    monkeypatch.setattr(sheets, "_MOST_ROWS", 3)
    rows = [("=SUM(A1)", Decimal("-1.50")), ("<r><t>x</r>", date(2026, 2, 4)), ("007", None)]
    file = io.BytesIO()

    sheets.write_xlsx(file, [sheets.Sheet("A/B", ("Text", "Figure>"), lambda: rows, ("Total", 9))])

    header, day = ("Text", "Figure"), datetime.fromisoformat("2026-02-04")
    assert rows_by_sheet(file) == {
        "A B": [header, ("=SUM(A1)", -1.5), ("<r><t>x</r>", day), ("007", None)],
        "A B 2": [header, ("Total", 9)],
    }
    assert load_workbook(file)["A B"]["A2"].data_type == "s"
