import pytest

from tests.supply.quality.results_kit import NOW, new_point


@pytest.fixture
def point(office, time_machine):
    time_machine.move_to(NOW, tick=False)
    return new_point()
