"""A bill run on PostgreSQL and Celery, with a fault in the middle of its second chunk."""

import os
import signal

import pytest
from django.db import connection
from redis import Redis

from billing.models import Bill, Chunk
from tests.faults.stalls import stalled_chunk, wait_for
from tests.faults.town import BILL, Town
from tests.installation import Installation, moved_to
from tests.servers import Postgres, wait_until

pytestmark = pytest.mark.postgres


def send(broker, chunks):
    for chunk in chunks:
        broker.send_task("billing.tasks.bill_chunk", [chunk])


def send_in_turn(broker, first, *rest):
    """The first goes alone: whichever chunk first uses a book's version holds up the others."""
    send(broker, [first])
    wait_for(waiting=0, bills=3)
    send(broker, rest)


def wait_for_successes(log, count):
    wait_until(lambda: log().count(" succeeded in ") == count, f"{count} tasks to succeed")


def test_the_chunk_of_a_killed_pool_process_is_delivered_again_unasked(town, redis, broker):
    worker, log = town.installation.start_worker(redis)
    town.pay("N5")
    with stalled_chunk():
        send_in_turn(broker, *town.start_run())
        wait_for(waiting=1, bills=9)
        wait_for_successes(log, 3)
        ((task,),) = broker.control.inspect(timeout=60, limit=1).active().values()
        assert os.getpgid(task["worker_pid"]) == worker.pid
        os.kill(task["worker_pid"], signal.SIGKILL)

    wait_for_successes(log, 4)
    assert log().count(f"[{task['id']}] received") == 2
    town.assert_all_is_well()


def test_a_task_delivered_twice_at_once_and_again_later_bills_once(town, redis, broker):
    _, log = town.installation.start_worker(redis)
    first, second, *rest = town.start_run()
    with stalled_chunk():
        send_in_turn(broker, first, second, second)
        wait_for(waiting=2, bills=3)
    send(broker, [*rest, first])

    wait_for_successes(log, 6)
    assert list(Chunk.objects.values_list("bills", flat=True)) == [3] * 4
    town.assert_all_is_well()


def test_after_a_whole_worker_is_killed_billing_again_puts_all_right(town, redis, broker):
    worker, _ = town.installation.start_worker(redis)
    town.pay("N5")
    with stalled_chunk():
        send_in_turn(broker, *town.start_run())
        wait_for(waiting=1, bills=9)
        town.installation.kill(worker)

    again = town.installation.command(*BILL)

    assert (again.returncode, again.stdout) == (0, "Issued 3 bills; 0 accounts held.\n")
    assert "No worker answered" in again.stderr
    town.assert_all_is_well()


def test_a_run_whose_queue_is_lost_finishes_and_the_worker_finds_redis_again(town, redis, broker):
    _, log = town.installation.start_worker(redis, concurrency=1)
    town.pay("N12")
    with stalled_chunk(), Redis.from_url(redis.url) as queue:
        command = town.start_command()
        wait_for(waiting=1, bills=3)
        wait_until(lambda: queue.llen("celery") == 2, "the last two chunks to be queued")
        redis.kill()
        wait_until(lambda: "Cannot connect" in log(), "the worker to miss Redis")
        redis.start()
        assert not queue.exists("celery")

    assert command.communicate()[0] == "Issued 12 bills; 0 accounts held.\n"
    assert command.returncode == 0
    town.assert_all_is_well()
    # The chunk in hand was not cancelled, and the two that were lost never came.
    wait_for_successes(log, 2)
    broker.send_task("gasworks.tasks.renew_surveys")
    wait_for_successes(log, 3)


@pytest.fixture
def postgres(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), Postgres() as server, moved_to(server):
        yield server


@pytest.fixture
def town_on_own_server(postgres, tmp_path):
    environment = {"GASWORKS_HOME": str(tmp_path), "DATABASE_URL": postgres.url}
    with Installation(tmp_path, environment) as installation:
        installation.run("init")
        yield Town(installation)


def test_when_postgresql_restarts_a_worker_carries_on_and_a_command_says_so(
    postgres, town_on_own_server, redis, broker
):
    town = town_on_own_server
    town.pay("N5")
    with stalled_chunk():
        command = town.start_command()
        _, log = town.installation.start_worker(redis)
        wait_for(waiting=1, bills=3)
        send(broker, town.start_run())
        wait_for(waiting=2, bills=9)
        town.pay("N12")
        postgres.kill()
    connection.close()
    _, complaint = command.communicate()
    wait_until(lambda: "Retry in" in log(), "the worker to miss the database")
    postgres.start()

    assert command.returncode == 1
    assert complaint.startswith("The database cannot be used: ")
    assert complaint.splitlines()[1:] == ["Run the command again when it can."]
    wait_for_successes(log, 4)
    assert Bill.objects.count() == 12
    town.assert_all_is_well()
