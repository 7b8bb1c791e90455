"""A made-up company with up to 13 months of history, all of it through the real operations."""

from datetime import date

from django.db import transaction

from gasworks.demo import routine
from gasworks.demo.company import Company
from gasworks.demo.field import hire_crews
from gasworks.demo.stories import STORIES
from gasworks.demo.timeline import play


@transaction.atomic
def fill(today: date) -> Company:
    company = Company(today)
    routine.set_up(company)
    hire_crews(company)
    stories = [story(company) for story in STORIES]
    play([*stories, *routine.rounds(company)], until=today)
    routine.do_daily_work(company, today)
    routine.close_older_months(company)
    return company
