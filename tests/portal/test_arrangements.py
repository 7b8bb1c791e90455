"""Plans, budget billing, disputes, third parties and settings, as a customer uses them."""

import uuid
from decimal import ROUND_HALF_UP, Decimal

import pytest

from accounts.models import Alert, Contact
from accounts.operations.contacts import Person, name_contact
from accounts.operations.details import join_customers
from billing.operations.disputes import open_dispute, resolve_dispute
from billing.operations.plans import end_plan
from common.models import Message
from orders.operations.cases import everyone_owed_a_copy
from orders.queries.arrears import Debts
from portal.models import Access
from tests.office import by_clerk, on
from tests.orders.kit import fresh
from tests.orders.screens import Form, job, words
from tests.portal.arrangements_kit import furnish
from tests.portal.kit import Visitor, at

TODAY = "2026-03-10"


@pytest.fixture
def account(office, time_machine):
    office.price()
    account = office.open(email="old@example.com")
    office.read_and_bill(account, {"2026-02-04": 1100, "2026-03-04": 1200})
    time_machine.move_to(at(TODAY), tick=False)
    return account


def share(amount, parts):
    return (amount / parts).quantize(Decimal("0.01"), ROUND_HALF_UP)


def test_a_plan_shows_its_figures_and_cannot_be_swapped_or_rejoined(office, account):
    visitor, debt = Visitor(account), office.balance(account)
    assert "PIPP Plus sets your payment at 5%" in words(visitor.open("help"))
    form = Form(visitor, visitor.url("plan"))
    assert all(f"for your debt ${share(debt, n)}" in words(form.page) for n in (6, 9, 3))
    assert "Choose a plan." in form.send()
    assert "not open to you" in form.send(code="made-up")
    office.pay(account, TODAY, "10.00")
    assert "What you owe has changed" in form.send(code="one-ninth")

    assert "One-ninth plan On track" in form.again().send()

    visitor.send("plan", code="one-sixth", shown=debt - 10)
    plan = account.payment_plans.get()
    assert plan.arrears == debt - 10
    assert "part of your payment plan" in words(visitor.send("leave_budget"))
    end_plan(plan, reason="Never pays", **by_clerk(TODAY))
    page = words(visitor.send("plan", code="one-sixth", shown=debt - 10))
    assert "online again from Mar 10, 2027" in page
    assert "Never pays" not in page
    assert account.payment_plans.count() == 1


def test_budget_billing_is_joined_at_the_amount_shown_and_left(office, account):
    visitor = Visitor(account)
    form = Form(visitor, visitor.url("budget"))
    shown = form.values["shown"]
    assert f"each month ${shown}" in words(form.page)
    assert "amount has changed" in words(visitor.send("budget", shown="1.00"))

    assert f"You pay ${shown} a month" in form.send()

    assert "received that already" in form.send()
    assert "You have left" in words(visitor.send("leave_budget"))
    assert account.budget_plans.get().end_date == on(TODAY)
    shop = Visitor(office.open(**{"class": "commercial"}), email="shop@example.com")
    assert "Only homes" in words(shop.open("budget"))
    assert "No plan is offered online" in words(shop.open("plan"))
    assert "PIPP" not in words(shop.open("help"))


def test_every_dispute_reaches_staff_but_repeats_set_nothing_aside(office, account, staff):
    visitor, (first, second) = Visitor(account), office.bills(account)
    office.pay(account, TODAY, first.total - 20)

    def dispute(bill, amount, reason="Too high"):
        page = words(visitor.send("dispute", bill=bill.pk, amount=amount, reason=reason))
        return page, Debts([account], on(TODAY)).set_aside(account)

    assert "Enter no more than that" in dispute(first, first.total + 1)[0]
    assert dispute(first, 50, "<script>x</script>")[1] == 20
    assert "<script>x" not in visitor.open("disputes").text
    visitor.send("withdraw_dispute", account.complaints.get().pk)
    page, aside = dispute(first, 20)
    assert "Nothing is set aside so far" in page
    assert aside == 0
    dispute(first, 20)
    assert dispute(second, 30)[1] == 30
    office.read_and_bill(account, {"2026-03-10": 1220})
    assert dispute(office.bills(account)[-1], 5)[1] == 30
    visitor.send("dispute", reason="Your crew was rude")
    assert account.complaints.count() == 5
    assert Alert.objects.filter(closed_at=None).count() == 4

    clerk, (_, repeat, held, *_) = staff("Customer service"), account.complaints.order_by("pk")
    assert "$20.00 is in dispute" in job(clerk, repeat, "set-a-sum-aside").send()
    job(clerk, repeat, "answer").send(answer="The read was right.")
    resolve_dispute(held.dispute, resolution="We have credited it.", **by_clerk(TODAY))
    assert Debts([account], on(TODAY)).set_aside(account) == 0
    open_dispute(account, Decimal(7), subject="A difficult caller", **by_clerk(TODAY))
    page = words(visitor.open("disputes"))
    assert all(each in page for each in ("The read was right.", "We have credited it.", "$7.00"))
    assert "difficult" not in page


def test_a_third_party_is_changed_and_removed_but_never_a_guarantor(office, account):
    visitor, keys = Visitor(account), furnish(office, account)
    guarantor = name_contact(
        account, Contact.Role.GUARANTOR, Person("Gil", "3 Road"), writing="File", **by_clerk(TODAY)
    )
    another = {"token": uuid.uuid4(), "name": "Another", "address": "4 Road"}
    visitor.post(visitor.url("third_party"), another)

    Form(visitor, visitor.url("change_third_party", keys["contact"])).send(address="9 New Road")

    copies = everyone_owed_a_copy(account, on(TODAY))
    assert [each.address for each in copies[1:]] == ["3 Road", "9 New Road"]
    assert visitor.get(visitor.url("remove_third_party", guarantor.pk)).status_code == 404
    visitor.send("remove_third_party", account.contacts.latest("pk").pk)
    assert [each.name for each in everyone_owed_a_copy(account, on(TODAY))[1:]] == ["Gil"]


def test_a_page_drawn_without_the_details_does_not_blank_them(office, account):
    other = office.open(address="2 Sample Street")
    join_customers(other, account, actor="clerk", reason="One owner")
    visitor = Visitor(account)
    left_open = Form(visitor, visitor.url("settings"))
    Access.objects.create(user=visitor.user, account=other)

    assert "saved" in left_open.send()
    assert fresh(account.customer).email == "old@example.com"


def test_shared_details_change_only_for_a_login_that_holds_every_account(office, account):
    other = office.open(address="2 Sample Street")
    join_customers(other, account, actor="clerk", reason="One owner")
    visitor = Visitor(account)

    visitor.send("settings", paperless="on", email="thief@example.com", mailing_address="Away")

    assert (fresh(account).paperless, fresh(account.customer).email) == (True, "old@example.com")
    Access.objects.create(user=visitor.user, account=other)
    form = Form(visitor, visitor.url("settings"))
    assert "need an e-mail address" in form.send(email="")
    form.values["name"] = "Somebody Else"
    assert "saved" in form.send(email="new@example.com", phone="555-0101")
    customer = fresh(account.customer)
    assert (customer.email, customer.name) == ("new@example.com", "Pat Example")
    assert Message.objects.get(key__startswith="settings").recipient == "old@example.com"
