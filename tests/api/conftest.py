from datetime import datetime

import pytest
from django.core.cache import cache

from tests.api.kit import TODAY, company


@pytest.fixture(autouse=True)
def _fresh_throttles():
    cache.clear()


@pytest.fixture
def clock(time_machine):
    """Ten in the morning in Ohio, on the day given."""

    def go_to(day):
        time_machine.move_to(datetime.fromisoformat(f"{day}T15:00:00+00:00"), tick=False)

    go_to(TODAY)
    return go_to


@pytest.fixture
def town(office, clock):
    return company(office)
