"""Start a worker with `celery -A gasworks worker`, and the scheduler with `... beat`."""

import os

from celery import Celery, signals

from gasworks.logs import make_discreet

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gasworks.settings")

signals.after_setup_logger.connect(make_discreet)
signals.after_setup_task_logger.connect(make_discreet)

app = Celery("gasworks")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()
