from zoneinfo import ZoneInfo

import pytest

from billing.rules.daylight import local_time


@pytest.mark.parametrize(
    ("zone", "expected"),
    [
        ("America/New_York", (-18000, 3600, 0x360E2000, 0xB40E2000)),
        ("America/St_Johns", (-12600, 3600, 0x360E2000, 0xB40E2000)),
        ("America/Regina", (-21600, 0, 0xFFFFFFFF, 0xFFFFFFFF)),
        ("Europe/London", (0, 3600, 0x3E0E1000, 0xAE0E2000)),
        ("Australia/Sydney", (36000, 3600, 0xA40E2000, 0x440E3000)),
    ],
)
def test_a_zones_offsets_and_rules(zone, expected):
    assert local_time(ZoneInfo(zone), 2026) == expected
