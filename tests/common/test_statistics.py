import pytest
from django.db import connection

from common.db.statistics import MANY_ROWS


@pytest.mark.postgres
def test_a_large_load_leaves_the_planner_knowing_of_its_rows(office):
    meter = office.meter(office.open())
    first = meter.reads.get().date
    days = [first + first.resolution * n for n in range(1, MANY_ROWS + 1)]

    office.load("reads", [{"meter": meter.number, "date": day, "read": 1000} for day in days])

    with connection.cursor() as cursor:
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname = 'accounts_read'")
        assert cursor.fetchone() == (MANY_ROWS + 1,)
