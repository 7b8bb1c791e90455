"""A lockbox file, the cashier's batches, and money in suspense."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.operations import batches
from billing.operations.batches import Control, Keyed
from billing.operations.lockbox import load_lockbox
from billing.queries.balances import live_bills
from billing.rules.scan_lines import ScanLine, write_scan_line
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story


class _Check(NamedTuple):
    cents: int
    number: int
    payer: str
    remark: str


def _lockbox_and_counter(company: Company) -> Story:
    posted = company.case("Paid through the lockbox, and at the counter", HOME, months=2)
    lost = company.case("Its check is waiting in suspense", HOME, months=2)
    yield company.read_day(0)
    posted.pays = lost.pays = False
    yield (day := company.days_ago(2))
    account, utility = posted.account, posted.account.utility
    bill = live_bills(account).latest("pk")
    stub = write_scan_line(ScanLine(account.pk, bill.pk, bill.amount_due))
    owed = live_bills(lost.account).latest("pk").amount_due
    checks = [
        _Check(2000, 1001, account.customer.name, stub),
        _Check(int(owed * 100), 1001, lost.account.customer.name, f"ACCT {lost.account.number}7"),
        _Check(6418, 2275, "Example Property Trust", "WATER AND SEWER"),
    ]
    load_lockbox(_bank_file(day, checks), name="example.bai", actor=ACTOR, today=day)

    control = Control(day, Decimal(45), 2)
    batch = batches.open_batch(utility, control, description="Counter", actor=ACTOR, today=day)
    batches.key_entry(batch, Keyed(account.number, Decimal(5), "cash"), actor=ACTOR)
    stray = Keyed("", Decimal(40), reference="318", payer="A money order with no name")
    batches.key_entry(batch, stray, actor=ACTOR)
    batches.post_batch(batch, actor=ACTOR)

    yield (day := company.today)
    control = Control(day, Decimal(35), 2)
    batch = batches.open_batch(utility, control, description="Night drop", actor=ACTOR, today=day)
    batches.key_entry(batch, Keyed(account.number, Decimal(10), reference="1002"), actor=ACTOR)


def _bank_file(day: date, checks: list[_Check]) -> bytes:
    parties, deposit = "EXAMPLEGAS0000000000", f"0004100{day:%y%m%d}"
    total = sum(check.cents for check in checks)
    records = [f"100{parties}{day:%y%m%d}1800", f"5001000{deposit}{parties}"]
    for item, (cents, number, payer, remark) in enumerate(checks, start=1):
        on_its_face = f"{cents:010}{0:09}{7000 + item:010}{number:010}{day:%m%d%y}"
        records += [
            f"6001{item:03}{on_its_face}{payer.upper():30.30}",
            f"4001{item:03}6019{remark}",
        ]
    records.append(f"7001000{deposit}{len(checks):03}{total:010}")
    records.append(f"8001000{deposit}{len(checks):04}{total:010}")
    return "\n".join([*records, f"9{len(records) + 1:06}"]).encode()


STORIES = (_lockbox_and_counter,)
