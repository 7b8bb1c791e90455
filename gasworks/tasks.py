from celery import shared_task

from gasworks import daily
from tariffs.models import Utility


@shared_task
def run_daily() -> None:
    daily.run_daily(Utility.today, actor="scheduler")
