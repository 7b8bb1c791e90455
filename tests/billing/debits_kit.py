"""What the tests of bank debit share. Bills are dated the 5th and are due on the 20th."""

from decimal import Decimal

from billing.operations.debits.authorizing import Consent
from billing.operations.debits.autopay import start_autopay
from billing.operations.debits.bank_accounts import BankDetails, add_bank_account
from billing.operations.debits.daily import DEBIT_STEPS
from billing.operations.debits.filing import content_of, make_debit_file
from billing.operations.debits.originators import set_originator
from billing.operations.debits.paying import pay_by_debit
from billing.rules.debits.banks import BankKind
from tariffs.models import Utility
from tests.office import on
from tests.orders.kit import at, clerk_at

ROUTING, OTHER_ROUTING = "123456780", "011000015"
NUMBER = "55500098761234"
SETTINGS = {
    "bank_name": "Example Bank",
    "bank_routing": ROUTING,
    "company_name": "Example Gas",
    "company_id": "1000000001",
}


def ohio():
    return Utility.objects.get(code="ohio-gas")


def originate(utility=None, **changes):
    return set_originator(utility or ohio(), **clerk_at("2026-01-01"), **SETTINGS | changes)


def bank_for(account, number=NUMBER, kind=BankKind.CHECKING, holder="Pat Example"):
    details = BankDetails(holder=holder, kind=kind, routing_number=ROUTING, account_number=number)
    return add_bank_account(account, details, actor="pat")


def consent(day, online=True):
    return Consent("pat", at(day), "192.0.2.1", is_online=online, email="pat@example.com")


def pay(account, amount, today, day=None, online=True, **bank):
    return pay_by_debit(
        bank_for(account, **bank), Decimal(amount), consent(today, online), day=on(day)
    )


def enrol(account, day="2026-01-06", cap=None):
    return start_autopay(bank_for(account), consent(day), cap=cap and Decimal(cap))


def debit_steps(day):
    utility = ohio()
    return [step(utility, on(day), "scheduler") for step in DEBIT_STEPS.values()]


def file_on(day):
    return make_debit_file(ohio(), **clerk_at(day))


def entries_in(file):
    return [each for each in content_of(file).decode().splitlines() if each[0] == "6"]


def debits(account):
    return list(account.debits.order_by("pk").values_list("status", "amount"))


def answer(entry, code, corrected=""):
    """A batch in which the bank returns or corrects one entry record of ours."""
    is_return = code[0] == "R"
    cents = entry[29:39] if is_return else "0" * 10
    trace = f"99999999{entry[87:]}"
    records = [
        f"5225{'EXAMPLE GAS':36}1000000001{'WEB' if is_return else 'COR'}",
        f"626{ROUTING}{entry[12:29]}{cents}{entry[39:78]}1{trace}",
        f"7{99 if is_return else 98}{code}{entry[79:]}{'':6}{entry[3:11]}{corrected:44}{trace}",
        f"8225000002{ROUTING[:8]:0>10}{cents:0>12}{0:012}",
    ]
    return "".join(f"{each:94}\n" for each in records).encode()
