"""A clerk's day and a month end, in Chromium, each under its own role."""

import csv
import re
from decimal import Decimal

import openpyxl
import pytest
import time_machine
from playwright.sync_api import expect

from tests.arithmetic import ohio_bill
from tests.browser import sign_in
from tests.orders.kit import at

BILL = ohio_bill(120)


class Desk:
    """One person's browser. It goes only where links and buttons lead."""

    def __init__(self, page, site, username):
        self.page = page.context.browser.new_page(base_url=site)
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("response", lambda r: r.status >= 400 and self.faults.append(r.url))
        self.page.goto("/admin/")
        sign_in(self.page, username)
        self.content = self.page.locator("#content")

    def press(self, name, within=None):
        place = within or self.content
        target = place.get_by_role("link", name=name).or_(place.get_by_role("button", name=name))
        with self.page.expect_navigation():
            target.first.click()

    def menu(self, entry, group=None):
        sidebar = self.page.locator("#nav-sidebar")
        if not sidebar.get_by_role("link", name=entry).first.is_visible():
            sidebar.get_by_text(group, exact=True).click()
        self.press(entry, sidebar)

    def find(self, fragment):
        self.page.get_by_label("Find an account").fill(fragment)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def send(self, **values):
        form = self.page.locator("form.gw-form")
        for name, value in values.items():
            field = form.locator(f"[name={name}]")
            if value is True:
                field.check()
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)
        with self.page.expect_navigation():
            form.locator("button[type=submit]").click()

    def download(self, name):
        with self.page.expect_download() as started:
            self.content.get_by_role("link", name=name).first.click()
        return started.value.path()

    def sees(self, text):
        expect(self.page.locator("#main")).to_contain_text(text, use_inner_text=True)


@pytest.fixture
def desk_of(page, site, staff):
    desks = []

    def sit_down(role, username=None):
        desks.append(Desk(page, site, staff(role, username).user.username))
        return desks[-1]

    yield sit_down
    assert not [fault for desk in desks for fault in desk.faults]


def test_a_clerks_day(installation, desk_of):
    installation.price()
    account = installation.open(name="Zoë O'Brien", address="14 Elm Street", phone="419-555-0142")
    leaving = installation.open(name="Sam Elmore", address="9 Mill Lane")
    installation.read_and_bill(account, {"2026-02-04": 1120, "2026-03-06": 1240})

    with time_machine.travel(at("2026-03-10 09:00")):
        clerk = desk_of("Customer service")
        clerk.sees("Today’s work")

        clerk.find("elm")
        clerk.sees("Sam Elmore")
        clerk.find("5550142")
        clerk.sees("Zoë O'Brien")
        clerk.sees(re.compile(rf"1 to 30 days\s*\${BILL}"))
        expect(clerk.content.get_by_role("link", name="Rebill")).to_have_count(0)

        clerk.press("Take a payment")
        clerk.send(amount="50.00", reference="1001")
        clerk.sees(f"${BILL * 2 - 50}")
        clerk.press("Take a payment")
        clerk.send(amount="60.00", reference="1001")
        clerk.sees("That cannot be done.")
        clerk.sees("1001")
        clerk.press("Back")

        clerk.press("Make a plan")
        clerk.send()
        clerk.press("Log a call")
        clerk.send(subject="Asked for time to pay", text="<b>Will ring back</b>")
        clerk.press("Log a complaint")
        clerk.send(reason="The reader left the gate open")
        clerk.press("Raise an order")
        clerk.send(kind="Leak or emergency")
        clerk.find(account.number)
        order = f"Order {account.orders.get().pk}"
        for entry in ("<b>Will ring back</b>", "left the gate open", "Payment 1001", order):
            clerk.sees(entry)
        clerk.sees("One-sixth plan")

        clerk.find("mill lane")
        clerk.press("Stop service")
        clerk.send(wanted_date="2026-03-20")
        clerk.find("mill lane")
        clerk.press("Stop service")
        clerk.sees("A stop has been asked for already")

        clerk.menu("Home")
        clerk.press("Open complaints")
        clerk.sees("Zoë O'Brien")

    assert installation.balance(account) == BILL * 2 - 50
    assert [order.kind for order in leaving.orders.all()] == ["turn-off"]


def test_a_month_end(installation, desk_of):
    installation.price()
    first, second = installation.open(name="First Home"), installation.open(address="2 Sample St")
    reads = [
        {"meter": installation.meter(each).number, "date": "2026-02-04", "read": 1120}
        for each in (first, second)
    ]

    with time_machine.travel(at("2026-02-05 09:00")):
        installation.pay(first, "2026-02-05", "700.00")
        biller, supervisor = desk_of("Billing"), desk_of("Billing", "supervisor")
        biller.menu("Load a file", "Bill")
        biller.page.select_option("[name=kind]", "reads")
        biller.page.set_input_files("[name=file]", installation.table(reads))
        biller.send()
        biller.press(re.compile("^Load"))
        biller.menu("Bill runs", "Bill")
        biller.press("Start a run")
        biller.send()
        biller.sees(f"${BILL * 2}")

        biller.find("first home")
        biller.content.get_by_text("More jobs").click()
        biller.press("Refund the credit")
        biller.send(reference="5001")
        biller.sees("Nothing has been posted")
        supervisor.menu("Home")
        supervisor.press("Approvals waiting")
        supervisor.press(re.compile("Refund"), supervisor.page.locator("#result_list"))
        supervisor.press("Approve")
        supervisor.send(reason="The check was for the wrong sum")

    with time_machine.travel(at("2026-03-02 09:00")):
        biller = desk_of("Billing", "closer")
        biller.menu("Reports")
        biller.press("Billing register")
        biller.sees(f"${BILL * 2}")
        workbook = biller.download("Download xlsx")
        biller.menu("Reports")
        biller.press("Ageing")
        biller.content.get_by_text("Download CSV").click()
        ageing = biller.download("Accounts")

        biller.menu("Months", "Close the month")
        biller.press("Close a month")
        biller.sees("February 2026, Ohio Gas Company, is ready to close")
        biller.send()
        biller.sees("The first open day is 2026-03-01")
        biller.menu("Bill runs", "Bill")
        biller.press("Start a run")
        biller.send(day="2026-02-28", utility="Ohio Gas Company")
        biller.sees("2026-03-01")
        closed = installation.export("journal")
        installation.pay(second, "2026-02-27", "10.00")

    with workbook.open("rb") as file:
        cells = [cell for sheet in openpyxl.load_workbook(file) for cell in sum(sheet.values, ())]
    assert {first.number, second.number, float(BILL * 2)} <= set(cells)
    owing = csv.DictReader(ageing.read_text("utf-8-sig").splitlines())
    assert [(row["Account"], row["Total"]) for row in owing] == [(second.number, str(BILL))]
    late = [row for row in installation.export("journal") if row not in closed]
    assert [row["date"] for row in late] == ["2026-03-01"] * 2
    assert installation.balance(first) == Decimal(0)
