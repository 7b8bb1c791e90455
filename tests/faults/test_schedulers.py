"""Two `celery beat` processes, which send every task twice."""

import pytest
from celery.beat import PersistentScheduler
from redis import Redis

from billing.models import BillRun, Chunk, LateCharge
from common.models import Message
from gasworks.celery import app
from tests.arithmetic import ohio_bill
from tests.billing import debits_kit
from tests.faults.stalls import holding, wait_for
from tests.orders.arrears import behind
from tests.servers import wait_until

pytestmark = pytest.mark.postgres

YESTERDAY, NOW = "2026-06-21 11:00 +0000", "2026-06-22 11:00 +0000"


def start_overdue_scheduler(installation, name):
    """Its file is written by the test's clock, a day behind, so everything is due as it starts."""
    schedule = str(installation.folder / name)
    PersistentScheduler(app, schedule_filename=schedule).close()
    return installation.start("-A", "gasworks", "beat", "-s", schedule, module="celery", at=NOW)


def test_two_schedulers_double_no_bill_charge_notice_debit_or_mail(
    installation, redis, post, time_machine
):
    time_machine.move_to(YESTERDAY)
    debtor = behind(installation, email="debtor@example.com")
    unbilled = installation.open(start_date="2026-05-20", email="new@example.com", paperless="yes")
    payer = installation.open(start_date="2026-05-15")
    debits_kit.originate()
    debits_kit.enrol(payer, "2026-05-16")
    installation.read_and_bill(payer, {"2026-06-15": 1030})
    installation.read(unbilled, {"2026-06-20": 1040})
    installation.environment |= {"REDIS_URL": redis.url, "EMAIL_URL": post.url}

    with holding("LOCK billing_posting IN SHARE MODE"), Redis.from_url(redis.url) as queue:
        for name in ("one", "other"):
            start_overdue_scheduler(installation, name)
        wait_until(lambda: queue.llen("celery") == 10, "each to send its five tasks")
        _, log = installation.start_worker(redis, concurrency=4, at=NOW)
        # Both daily rounds, and the one chunk of both runs.
        wait_for(waiting=4)

    def is_idle():
        return log().count(" received") == log().count(" succeeded in ")

    wait_until(is_idle, "every task to succeed")
    time_machine.move_to("2026-06-22 12:00 +0000")
    installation.daily("2026-06-22")

    assert log().count("run_daily[") == 2 * 2
    assert BillRun.objects.filter(started_by="scheduler").count() == 2
    assert not Chunk.objects.filter(finished_at=None).exists()
    assert [bill.total for bill in installation.bills(unbilled)] == [ohio_bill(40)]
    charged = LateCharge.objects.order_by("bill").values_list("bill", flat=True)
    assert list(charged) == [bill.pk for bill in installation.bills(debtor)]
    assert debtor.notices.filter(kind="disconnection").count() == 1
    assert payer.debits.count() == 1
    assert post.recipients() == sorted(Message.objects.values_list("recipient", flat=True))
    assert post.recipients().count("new@example.com") == 1
    assert len({(each["To"], each["Subject"]) for each in post.received}) == len(post.received)
