"""Start a worker with `celery -A gasworks worker`, and the scheduler with `... beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gasworks.settings")

app = Celery("gasworks")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()
