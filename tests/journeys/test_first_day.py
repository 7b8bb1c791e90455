"""A new utility, from an empty install to its first bill, with the guide."""

import io
import re
from decimal import Decimal

import pytest
import time_machine
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from python_calamine import CalamineWorkbook

from accounts.models import Temperature
from billing.models import Bill, FirstAudit
from common.loading import LoadOptions, load_table
from common.tables.sheets import Sheet, write_xlsx
from gasworks.catalogue import AUDITS, LOADERS
from orders.models import Case, Order
from tariffs.book import parse_book
from tests.office import PASSWORD
from tests.orders.screens import Form, words

GUIDE = "/admin/first-day/"
# 14.50 + 50 × 0.40 + 70 × 0.31 + 120 × 0.6012 (72.14) + 120 × 0.015 = 130.14; 6% tax is 7.81.
TOTAL = Decimal("137.95")
ACCOUNT = {
    **{"account": "0042", "name": "Pat Example", "address": "1 Sample Street"},
    **{"utility": "elm-gas", "schedule": "general", "class": "residential"},
    **{"meter": "007", "dials": "4", "multiplier": "1", "unit": "ccf"},
    **{"start_date": "2026-01-05", "start_read": "1000", "opening_balance": "40.25"},
}
PRICE = {"utility": "elm-gas", "series": "gas_cost", "effective_date": "2026-01-01"}


def edited(starter):
    names = {"starter-gas": "elm-gas", "Starter Gas": "Elm Gas"}
    for old, new in {**names, "12.00": "14.50", "0.25": "0.31", "= 4 ": "= 6 "}.items():
        starter = starter.replace(old, new)
    return starter


class Newcomer:
    """Goes everywhere by the guide's own buttons."""

    def __init__(self, client):
        self.client = client
        self.look()

    def look(self):
        self.page = self.client.get(GUIDE)
        self.steps = [step for step, _ in self.page.context["steps"]]
        self.next_step = self.page.context["next_step"]

    def is_at(self, title):
        self.look()
        return self.next_step.title == title

    def form(self, button):
        return Form(self.client, self.next_step.buttons[button])

    def download(self, button):
        return self.client.get(self.next_step.buttons[button]).getvalue()

    def put_into_force(self, book):
        upload = Form(self.client, self.steps[0].buttons["Upload a draft"])
        upload.send(file=SimpleUploadedFile("book.toml", book.encode()), reason="Our rates")
        url = re.search(r'href="([^"]*put-into-force/)"', upload.answer.text)[1]
        assert "In force as" in Form(self.client, url).send(reason="It is ours")

    def fill_in_and_load(self, kind, row):
        template = CalamineWorkbook.from_filelike(io.BytesIO(self.download("Template, xlsx")))
        [headers] = template.get_sheet_by_index(0).to_python()
        assert set(row) <= set(headers)
        filled = io.BytesIO()
        write_xlsx(filled, [Sheet(kind, headers, lambda: [[row.get(each) for each in headers]])])
        upload = self.form(f"Load {kind}")
        upload.send(file=SimpleUploadedFile("filled.xlsx", filled.getvalue()))
        assert "1 added" in Form(self.client, upload.answer.request["PATH_INFO"]).send()


@time_machine.travel("2026-02-05 18:00Z")
def test_a_newcomer_follows_the_guide_to_a_first_bill(office, client, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    client.force_login(User.objects.create_superuser("owner"))
    me = Newcomer(client)
    assert [(step.title, step.is_done) for step in me.steps] == [("Your tariff book", False)]
    assert "No bill has been issued yet" in client.get("/admin/load/").text

    starter = me.download("Download the starter").decode()
    me.put_into_force(starter)
    assert me.is_at("Your tariff book")
    me.put_into_force(edited(starter).replace("14.50", "41.50"))
    assert me.is_at("The utility's details")
    me.put_into_force(edited(starter))
    assert me.is_at("The utility's details")
    trial = Form(client, me.steps[0].buttons["Try a bill"])
    assert "gas_cost" in trial.send(start="2026-01-05", end="2026-02-04", usage="120", known="138")
    assert "$0.05 less than the known bill" in trial.send(**{"input-gas_cost": "0.6012"})
    assert "the same as the known bill" in trial.send(known=TOTAL)
    assert "cannot be priced" in trial.send(end="2025-01-01")

    details = {"emergency_phone": "555-0100", "payment_address": "PO Box 1", "regulator_text": "Hi"}
    me.form("Fill in the details").send(**details, reason="Setting up")
    assert me.is_at("Staff and roles")
    role = Group.objects.get(name="Billing").pk
    me.form("Add a member of staff").send(username="sam", password=PASSWORD, roles=role)
    assert me.is_at("Billing cycles")
    me.form("Add a cycle").send(code="1", read_day=4, reason="Setting up")

    assert me.is_at("Prices")
    me.fill_in_and_load("prices", PRICE | {"value": "0.6012"})
    assert me.is_at("Accounts and opening balances")
    me.fill_in_and_load("accounts", ACCOUNT | {"cycle": "1"})
    assert me.is_at("Meter reads")
    assert "Opening balances: $40.25 USD" in words(me.page)
    assert [step.title for step in me.steps if step.is_done][-1].startswith("Accounts")
    me.fill_in_and_load("reads", {"meter": "007", "date": "2026-02-04", "read": "1120"})

    assert me.is_at("The first bill run")
    assert f"${TOTAL}" in Form(client, me.steps[-3].buttons["Preview a run"]).send()
    me.form("Start a run").send()
    bill = Bill.objects.get()
    assert (bill.account.number, bill.total, str(bill.due_date)) == ("0042", TOTAL, "2026-02-26")
    assert office.balance(bill.account) == TOTAL + Decimal("40.25")

    assert me.is_at("The audit")
    assert "The books balance." in me.form("Run the audit").send()
    assert "10 of 10 needed steps done" in words(client.get(GUIDE))
    assert "No bill has been issued yet" not in client.get("/admin/load/").text


def test_the_starter_shuts_nobody_off_until_its_collection_rules_are_put_in(office, monkeypatch):
    book = edited(office.run("template", "book"))
    office.install(book)
    office.price(utility="elm-gas")
    account = office.open(**ACCOUNT)
    office.read_and_bill(account, {"2026-02-04": 1120})

    office.daily("2026-06-01")
    assert office.balance(account) > TOTAL + Decimal("40.25")
    assert (Case.objects.count(), Order.objects.count(), office.export("notices")) == (0, 0, [])

    office.install(re.sub(r"(?m)^# (?=\[\[|\w+ = )", "", book))
    assert "1 added" in office.load(
        "deposits", [{"account": "0042", "date": "2026-01-05", "amount": 9}]
    )
    office.daily("2026-06-02")
    assert [notice["kind"] for notice in office.export("notices")] == ["disconnection"]

    monkeypatch.setitem(AUDITS, "broken", lambda: iter(["A cent is missing."]))
    with pytest.raises(CommandError):
        office.run("audit")
    assert not FirstAudit.objects.exists()
    monkeypatch.undo()


def test_every_template_is_understood_by_its_loader_and_loads_nothing(office, staff):
    client = staff("Cashier")
    for kind, loader in LOADERS.items():
        assert all(column.help for column in loader.columns), kind
        for extension in ("csv", "xlsx"):
            sent = client.get(f"{GUIDE}templates/{kind}.{extension}?utility=southern-connecticut")
            file = office.file(sent.getvalue(), f".{extension}")

            report = load_table(loader(LoadOptions(actor="clerk")), file, on_bad_row=print)

            assert set(report.columns) >= {column.name for column in loader.columns}, kind
            assert (report.added, report.bad) == (0, 0), kind
            assert not [note for note in report.notes if "not used" in note], kind


def test_the_command_writes_a_template_with_the_chosen_utilitys_inputs(office):
    headers = office.run("template", "accounts", "--utility", "southern-connecticut").split(",")
    assert ("mdq" in headers, "zone" in headers) == (True, False)
    assert parse_book(office.run("template", "book")).name == "starter-gas"

    workbook = office.folder / "reads.xlsx"
    office.run("template", "reads", "--xlsx", workbook)
    assert CalamineWorkbook.from_path(workbook).sheet_names == ["reads", "Columns"]
    with pytest.raises(CommandError, match="File exists"):
        office.run("template", "reads", "--xlsx", workbook)


def test_any_one_of_the_weather_templates_figures_may_be_filled_in(office):
    office.run(
        "load", "weather", office.file(office.run("template", "weather") + "2026-01-05,A,,,20,")
    )

    assert Temperature.objects.get().mean == 65 - 20


def test_the_guide_follows_a_shipped_book_once_chosen_and_shows_each_role_its_own_steps(db, staff):
    clerk = staff("Billing")
    clerk.get(GUIDE, {"utility": "ohio-gas"})

    shown = words(clerk.get(GUIDE))

    assert "Setting up Ohio Gas" in shown
    assert ("Load accounts" in shown, "Staff with a role" in shown) == (True, False)
    assert "Begin with your tariff book" in words(clerk.get(GUIDE, {"utility": ""}))
    for unknown in ("?utility=%00", "try/none/", "templates/none.csv", "templates/reads.pdf"):
        assert clerk.get(GUIDE + unknown).status_code == 404
    assert staff("Cashier").get(GUIDE).status_code == 403
