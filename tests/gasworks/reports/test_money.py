"""Two months of a small office, worked out from Ohio Gas's sheets.

| Ccf | Delivery     | Gas   | Riders             | Revenue | Tax  | Total |
| 100 | 9.08 + 15.44 | 60.12 | 0.07 + 0.35 + 2.25 | 87.31   | 4.35 | 91.66 |
|  80 | 9.08 + 12.35 | 48.10 | 0.06 + 0.28 + 2.25 | 72.12   | 3.60 | 75.72 |
"""

from decimal import Decimal

from accounts.operations.details import change_details
from billing.models import Receipt
from billing.operations.budget import join_budget
from billing.operations.charges import charge_fee
from billing.operations.corrections import correct_read
from billing.operations.deposit_returns import return_deposits
from billing.operations.deposits import ask_for_deposit
from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.operations.returns import return_payment
from billing.operations.settlements import refund_credit
from billing.operations.suspense import apply_receipt, refund_receipt
from tests.billing.receipts import kit as lockbox
from tests.gasworks.reports.kit import FEBRUARY, MARCH, report
from tests.office import by_clerk, on, why
from tests.orders.extensions import kit as extensions
from tests.orders.service_lines import kit as work

MONTHLY = ("billing-register", "revenue", "tax", "cash-receipts", "journal")


def february(office):
    monthly = {slug: report(office, slug, *FEBRUARY) for slug in MONTHLY}
    return monthly | {"ageing": report(office, "ageing", "--to", "2026-02-28")}


def test_a_rebill_and_a_returned_check_count_in_their_own_month(office):
    office.price()
    account = office.open(account="007")
    office.read_and_bill(account, {"2026-02-04": 1100})
    take_payment(NewPayment(account, on("2026-02-10"), Decimal(50), "1001", "check"), actor="pat")
    charge_fee(account, "field-collection", **by_clerk("2026-02-11"))  # 15.00, and 0.75 of tax.
    before = february(office)

    bounce = {"reason": "NSF", "insufficient_funds": True}  # 20.00, and 1.00 of tax.
    return_payment(account.payments.get(), **bounce, **by_clerk("2026-03-02"))
    change_details(account, {"customer_class": "commercial"}, actor="pat")
    correct_read(office.stored_read(account, "2026-02-04"), Decimal(1080), why("2026-03-03"))

    old, new = account.bills.order_by("pk").values_list("pk", flat=True)
    whose = "007,Pat Example,2026-01-05,2026-02-04,Ccf"
    assert february(office) == before
    assert before == {
        "billing-register": [f"2026-02-04,{old},issued,{whose},100,87.31,4.35,0.00,91.66"],
        "revenue": [
            "general-service,residential,Ccf,100,24.52,60.12,2.67,0.00,87.31",
            "Not in bills' lines,,,,0.00,0.00,0.00,15.00,15.00",
        ],
        "tax": ["gross-receipts,Gross receipts tax,4.35,0.75,5.10"],
        "cash-receipts": ["2026-02-10,check,50.00,0.00,0.00,0.00,0.00,50.00"],
        "journal": before["journal"],
        "ageing": ["007,Pat Example,15.75,41.66,0.00,0.00,0.00,0.00,0.00,57.41"],
    }
    assert report(office, "billing-register", *MARCH) == [
        f"2026-03-03,{old},cancelled,{whose},-100,-87.31,-4.35,0.00,-91.66",
        f"2026-03-03,{new},issued,{whose},80,72.12,3.60,0.00,75.72",
    ]
    assert report(office, "revenue", *MARCH, "--table", "by-class") == [
        "commercial,Ccf,80,21.43,48.10,2.59,0.00,72.12",
        "residential,Ccf,-100,-24.52,-60.12,-2.67,0.00,-87.31",
        "Not in bills' lines,,,0.00,0.00,0.00,20.00,20.00",
    ]
    rider = "rider,uncollectible,Uncollectible expense rider,commercial,Mcf,8,0.28"
    assert rider in report(office, "revenue", *MARCH, "--table", "by-rider")
    assert report(office, "tax", *MARCH) == ["gross-receipts,Gross receipts tax,-0.75,1.00,0.25"]
    assert report(office, "cash-receipts", *MARCH) == [
        "2026-03-02,check,0.00,-50.00,0.00,0.00,0.00,-50.00"
    ]

    code = {"utility": "ohio-gas", "ledger_account": "cash", "code": "131", "name": "Bank"}
    office.load("gl-codes", [code])
    assert report(office, "journal", "--from", "2026-02-10", "--to", "2026-02-10") == [
        "2026-02-10,131,Bank,cash,50.00,0.00",
        "2026-02-10,receivable,Receivable,receivable,0.00,50.00",
    ]
    assert "no code yet under Account codes: receivable." in office.messages
    balances = report(office, "journal", *MARCH, "--table", "trial-balance")
    assert "receivable,Receivable,receivable,57.41,55.06,112.47,0.00" in balances
    cash = [row for row in office.export("journal") if row["ledger_account"] == "cash"]
    assert [row["gl_account"] for row in cash] == ["131", "131"]


def test_ageing_adds_up_to_each_balance_on_any_day(office):
    office.price()
    late = office.open(account="1", opening_balance=40)
    level, ahead = office.open(account="2"), office.open(account="3")
    office.open(account="4")
    join_budget(level, amount=Decimal(60), **by_clerk("2026-01-05"))
    office.read(level, {"2026-02-04": 1100})
    office.read_and_bill(late, {"2026-02-04": 1100})  # Due on February 19.
    office.pay(ahead, "2026-02-10", 25)
    office.pay(late, "2026-06-01", 100)
    office.pay(late, "2026-05-25", 10)  # Keyed after the other, so it is matched to the newer debt.
    office.pay(ahead, "2199-01-01", 5)

    def aged(*options):
        return office.run("export", "ageing", *options).replace(",0.00", ",-").splitlines()[1:]

    assert aged("--date", "2026-02-03")[:2] == [
        "1,-,40.00,-,-,-,-,-,40.00,USD",
        "2,-,-,-,-,-,-,-,-,USD",
    ]
    assert aged("--date", "2026-02-19") == [
        "1,91.66,-,40.00,-,-,-,-,131.66,USD",
        "2,60.00,-,-,-,-,-,31.66,91.66,USD",
        "3,-,-,-,-,-,-25.00,-,-25.00,USD",
        "4,-,-,-,-,-,-,-,-,USD",
    ]
    assert aged("--date", "2026-05-20")[0] == "1,-,-,-,91.66,40.00,-,-,131.66,USD"
    assert aged("--date", "2026-05-31")[0] == "1,-,-,-,-,121.66,-,-,121.66,USD"
    assert len(report(office, "ageing", "--to", "2026-02-19")) == 3
    totals = [row["total"] for row in office.export("ageing")]
    assert totals == ["21.66", "91.66", "-30.00", "0.00"]
    assert totals == [row["balance"] for row in office.export("balances")]


def test_money_that_passes_through_suspense_is_received_once(office):
    right, wrong = office.open(), office.open()
    lockbox.load(office, [lockbox.check(70, payer="A STRANGER"), lockbox.check(30, number=7)])
    stray, unwanted = Receipt.objects.order_by("pk")
    assert (stray.waiting, unwanted.waiting) == (70, 30)

    apply_receipt(stray, {wrong: Decimal(70)}, reason="A guess", actor="pat")
    reverse_payment(wrong.payments.get(), reason="A wrong guess", **by_clerk("2026-02-16"))
    apply_receipt(stray, {right: Decimal(70)}, reason="The payer rang", actor="pat")
    refund_credit(right, reference="900", amount=Decimal(20), **by_clerk("2026-02-20"))
    refund_receipt(unwanted, payee="Pat", check="901", **by_clerk("2026-03-05"))

    assert report(office, "cash-receipts", "--from", "2026-02-01", "--to", "2026-03-31") == [
        "2026-02-12,check,100.00,0.00,0.00,0.00,0.00,100.00",
        "2026-02-20,paid out,0.00,0.00,0.00,-20.00,0.00,-20.00",
        "2026-03-05,check,0.00,0.00,0.00,-30.00,0.00,-30.00",
    ]
    (waiting,) = report(
        office, "cash-receipts", *FEBRUARY, "--table", "in-suspense-on-the-last-day"
    )
    assert waiting.endswith("PAT EXAMPLE,30.00,30.00")


def test_deposits_are_as_they_stood_with_what_was_unpaid_and_the_interest(office):
    home = office.open()
    ask_for_deposit(home, Decimal(120), monthly_estimate=Decimal(100), **by_clerk("2026-01-05"))
    office.pay(home, "2026-01-05", 100)
    return_deposits(home, reason="A good customer", **by_clerk("2026-08-01"))
    first, *_ = extensions.signed(extensions.estimated()).applicants  # 350 feet at $30, by three.
    extensions.pay(first)
    valve = work.sign(work.price_valve(work.ask(home, "excess-flow-valve"), 900))
    office.pay(valve.invoice_account, "2026-07-25", 450)

    assert report(office, "deposits", "--to", "2026-07-24") == [
        "Security deposits,120.00,20.00,100.00,1.64",  # 3% of 100.00 for 200 days.
        "Extension deposits,10500.00,7000.00,3500.00,0.00",
        "Work deposits,450.00,450.00,0.00,0.00",
    ]
    assert report(office, "deposits", "--to", "2026-08-01")[::2] == [
        "Security deposits,0.00,0.00,0.00,0.00",
        "Work deposits,450.00,0.00,450.00,0.00",
    ]
