"""Writing lockbox files as a bank does."""

from decimal import Decimal

from tests.office import on

ROUTING, BANK_ACCOUNT = "011000015", "5550017788"


def check(amount, *remarks, number=1001, payer="PAT EXAMPLE", bank=BANK_ACCOUNT, written="021026"):
    cents = int(Decimal(amount) * 100)
    return cents, f"{cents:010}{ROUTING}{bank}{number:010}{written}{payer:30}GAS COMPANY", remarks


def bai(*batches, day="2026-02-12", lockbox=4100, first=1):
    """Each batch is a list of checks."""
    stamp = f"{on(day):%y%m%d}"
    parties, deposit = "GASCOMPANY0000000001", f"{lockbox:07}{stamp}"
    lines = [f"100{parties}{stamp}1800", f"2{parties}{0:010}40008000801"]
    lines.append(f"5000000{deposit}{parties}")
    for batch, checks in enumerate(batches, first):
        for item, (_, face, remarks) in enumerate(checks, 1):
            lines.append(f"6{batch:03}{item:03}{face}")
            for place, remark in enumerate(remarks, 1):
                lines.append(
                    f"4{batch:03}{item:03}6{place:02}{9 * (place == len(remarks))}{remark}"
                )
        lines.append(f"7{batch:03}000{deposit}{len(checks):03}{sum(c[0] for c in checks):010}")
    cents = [each[0] for checks in batches for each in checks]
    lines.append(f"8000000{deposit}{len(cents) % 10_000:04}{sum(cents):010}")
    return "\n".join([*lines, f"9{len(lines) + 1:06}", ""])


def load(office, *batches, options=(), **details):
    return office.run("lockbox", office.file(bai(*batches, **details), ".bai"), *options)


def paid(account):
    live = account.payments.filter(posting__reversal=None).order_by("pk")
    return [(each.reference, each.amount) for each in live]


def by_day(office, gl):
    """Debits less credits in the exported journal. Days at zero are left out."""
    net = {}
    for row in office.export("journal"):
        if row["gl_account"] == gl:
            change = Decimal(row["debit"]) - Decimal(row["credit"])
            net[row["date"]] = net.get(row["date"], 0) + change
    return {day: amount for day, amount in net.items() if amount}
