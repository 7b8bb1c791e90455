import pytest
from celery import Celery

from tests.faults.town import Town


@pytest.fixture
def town(installation):
    return Town(installation)


@pytest.fixture
def broker(redis):
    """Sends tasks and asks after workers, as any other process on that Redis could."""
    with Celery(broker=redis.url, set_as_current=False, fixups=[]) as app:
        yield app
