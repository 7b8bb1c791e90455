from celery import shared_task

from accounts.queries import utilities_with_accounts
from common.tasks import persistent_task
from gasworks import daily
from gasworks.desk.surveys import PROSPECTS, TAKINGS
from tariffs.models import Utility


@persistent_task
def run_daily() -> None:
    daily.run_daily(Utility.today, actor="scheduler")


@shared_task
def renew_surveys() -> None:
    for utility in utilities_with_accounts():
        TAKINGS.renew(utility)
        PROSPECTS.renew(utility)
