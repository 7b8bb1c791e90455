"""The stories are all played today, but an account's record should bear the days they tell of."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db.models.signals import post_init

from accounts.models import Event
from gasworks.demo.timeline import Story


@contextmanager
def backdating() -> Iterator[Callable[[Story], Story]]:
    """Gives a wrapper for stories, through which it learns the day that they have reached."""
    reached = date.min

    def follow(story: Story) -> Story:
        nonlocal reached
        for day in story:
            yield day
            reached = max(reached, day)

    def stamp(instance: Event, **_: Any) -> None:
        if instance.pk is None:
            account = instance.account
            morning = account.utility.calendar.opening(max(reached, account.start_date))
            instance.recorded_at = min(morning, instance.recorded_at)

    post_init.connect(stamp, Event)
    try:
        yield follow
    finally:
        post_init.disconnect(stamp, Event)
