"""Celery. Every task is safe to repeat, so each choice here would rather repeat than lose one."""

from datetime import timedelta

import environ
from celery.schedules import crontab

REDIS_URL = environ.Env().str("REDIS_URL", "")

CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_EAGER_PROPAGATES = True
# Progress is kept in the database.
CELERY_TASK_IGNORE_RESULT = True

# A task stays with the broker until it is done, and goes back at once if its process is killed.
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
# No chunk waits behind a long `daily` while another worker is idle.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# In KiB. Python seldom gives memory back, so a process past this is replaced after its task.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 400_000

CELERY_BROKER_TRANSPORT_OPTIONS = {
    # Redis delivers a task again after this long, even one that is still running, as `daily` may.
    "visibility_timeout": int(timedelta(hours=6).total_seconds()),
    # With none, a Redis that has gone silent would hold a web request for ever.
    "socket_connect_timeout": 2,
    "socket_timeout": 5,
    # One try to connect for each try to publish. Workers follow the settings below instead.
    "max_retries": 0,
}
# A second try gets past a stale connection. More would only keep a person waiting.
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0}
# Workers wait for Redis however long it takes.
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Redis may come back empty, and then nothing would deliver a cancelled task again.
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False


def _entry(task: str, schedule: crontab, **expires: int) -> dict[str, object]:
    options = {"expires": timedelta(**expires).total_seconds()}
    return {"task": task, "schedule": schedule, "options": options}


# Each expires as the next falls due, so that workers that were down find no pile of repeats.
CELERY_BEAT_SCHEDULE = {
    "bill": _entry("billing.tasks.bill_today", crontab(hour=4, minute=0), days=1),
    "daily": _entry("gasworks.tasks.run_daily", crontab(hour=6, minute=0), days=1),
    "cards": _entry("billing.tasks.sweep_cards_now", crontab(minute="*/10"), minutes=10),
    "home": _entry("gasworks.tasks.renew_surveys", crontab(minute=30), hours=1),
    "outbox": _entry("common.tasks.send_outbox", crontab(minute="*/5"), minutes=5),
}
