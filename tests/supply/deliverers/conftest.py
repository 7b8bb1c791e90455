import pytest
import time_machine

from tests.supply.deliverers.kit import NOW


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(NOW["now"], tick=False):
        yield
