"""The commands as an operator runs them: in processes of their own, on real servers."""

from urllib.request import urlopen

import pytest

from billing.models import Bill, Payment
from billing.operations.payments import NewPayment, take_payment
from billing.operations.runs import bill_account
from common.outcomes import Stored
from tests.arithmetic import ohio_bill
from tests.installation import race
from tests.office import by_clerk, on
from tests.servers import wait_until


def open_many(office, count):
    """Account n uses n Ccf. Returns each account's right bill."""
    office.price()
    numbers = range(1, count + 1)
    office.load("accounts", [office.account_row(account=f"N{n}") for n in numbers])
    reads = [{"meter": f"M-N{n}", "date": "2026-02-04", "read": 1000 + n} for n in numbers]
    office.load("reads", reads)
    return sorted((f"N{n}", ohio_bill(n)) for n in numbers)


def issued():
    return sorted(Bill.objects.values_list("account_number", "total"))


def test_runs_at_once_give_one_bill_for_each_period(installation):
    expected = open_many(installation, 150)

    runs = [
        installation.start("bill", "--date", "2026-02-05", "--chunk-size", size)
        for size in (3, 7, 50)
    ]
    reports = [run.communicate()[0] for run in runs]

    assert [run.returncode for run in runs] == [0, 0, 0]
    assert sum(int(report.split()[1]) for report in reports) == 150
    assert issued() == expected


def test_a_celery_worker_bills_the_chunks(installation, redis):
    expected = open_many(installation, 40)
    _, log = installation.start_worker(redis)

    result = installation.command("bill", "--date", "2026-02-05", "--chunk-size", 10)

    assert (result.returncode, result.stdout) == (0, "Issued 40 bills; 0 accounts held.\n")
    assert issued() == expected
    wait_until(lambda: log().count("succeeded") == 4, "the worker to report four chunks")


def test_a_run_is_done_in_process_when_no_worker_answers(installation, redis):
    expected = open_many(installation, 3)
    installation.environment["REDIS_URL"] = redis.url

    result = installation.command("bill", "--date", "2026-02-05")

    assert "No worker answered" in result.stderr
    assert issued() == expected


@pytest.mark.postgres
def test_a_payment_sent_many_times_during_billing_is_taken_once(installation):
    installation.price()
    account = installation.open()
    installation.read(account, {"2026-02-04": 1100})
    payment = NewPayment(account, on("2026-02-05"), ohio_bill(100), "1001")

    *outcomes, _, _ = race(
        *[lambda: take_payment(payment, actor="cashier")] * 4,
        *[lambda: bill_account(account, **by_clerk("2026-02-05"))] * 2,
    )

    assert outcomes.count(Stored.ADDED) == 1
    assert (Payment.objects.count(), Bill.objects.count()) == (1, 1)
    assert installation.balance(account) == 0


def test_serve_answers_with_pages_and_their_styles(installation):
    site = installation.serve()

    for path, text in [
        ("/healthz", '"ok"'),
        ("/admin/", "Log in"),
        ("/static/common/staff.css", ".gw-card"),
    ]:
        with urlopen(site + path) as response:
            assert text in response.read().decode()
