"""Twelve accounts to bill in four chunks, and what must be true of them after any fault."""

from decimal import Decimal

from accounts.models import Account
from billing.models import Bill, Chunk, Payment
from billing.operations.payments import NewPayment, take_payment
from billing.operations.runs import start_run
from tests.arithmetic import ohio_bill
from tests.office import on

DAY = "2026-02-05"
CHUNK_SIZE = 3
BILL = ("bill", "--date", DAY, "--chunk-size", CHUNK_SIZE)
PAYMENT = Decimal("7.00")


class Town:
    """Account n is numbered Nn, and uses n Ccf."""

    def __init__(self, installation, size=12):
        self.installation = installation
        self.usage = {f"N{n}": n for n in range(1, size + 1)}
        self.payers = []
        rows = [
            installation.account_row(account=name, email=f"{name}@example.com", paperless="yes")
            for name in self.usage
        ]
        reads = [
            {"meter": f"M-{name}", "date": "2026-02-04", "read": 1000 + ccf}
            for name, ccf in self.usage.items()
        ]
        installation.price()
        installation.load("accounts", rows)
        installation.load("reads", reads)

    def start_run(self):
        """As a screen or the scheduler does. Gives the chunks' keys, for tasks."""
        run = start_run(on(DAY), actor="clerk", chunk_size=CHUNK_SIZE)
        return list(run.chunks.order_by("pk").values_list("pk", flat=True))

    def start_command(self):
        return self.installation.start(*BILL)

    def pay(self, name):
        take_payment(NewPayment(account(name), on(DAY), PAYMENT, "1001"), actor="cashier")
        self.payers.append(name)

    def assert_all_is_well(self):
        """The `installation` fixture adds `audit`."""
        right = {name: ohio_bill(ccf) for name, ccf in self.usage.items()}
        issued = Bill.objects.filter(status="issued").values_list("account_number", "total")
        assert sorted(issued) == sorted(right.items())
        assert sorted(Payment.objects.values_list("account__number", flat=True)) == sorted(
            set(self.payers)
        )
        balances = self.installation.export("balances")
        assert {row["account"]: Decimal(row["balance"]) for row in balances} == {
            name: total - PAYMENT * (name in self.payers) for name, total in right.items()
        }
        assert not Chunk.objects.filter(finished_at=None).exists()


def account(name):
    return Account.objects.get(number=name)
