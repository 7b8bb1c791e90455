"""A made-up company with up to 13 months of history, all of it through the real operations."""

from datetime import date

from django.db import transaction

from gasworks.demo import routine
from gasworks.demo.backdating import backdating
from gasworks.demo.company import Company
from gasworks.demo.field import hire_crews
from gasworks.demo.stories import STORIES
from gasworks.demo.timeline import play


@transaction.atomic
def fill(today: date) -> Company:
    company = Company(today)
    with backdating() as follow:
        routine.set_up(company)
        hire_crews(company)
        stories = [story(company) for story in STORIES] + routine.rounds(company)
        play([follow(story) for story in stories], until=today)
    routine.do_daily_work(company, today)
    routine.close_older_months(company)
    return company
