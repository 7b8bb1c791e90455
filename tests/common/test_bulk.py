from datetime import date
from decimal import Decimal

import pytest
from django.db import DataError

from accounts.models import Temperature
from common.db.bulk import insert_rows
from common.models import Message
from common.outbox import Mail, queue

pytestmark = [pytest.mark.postgres, pytest.mark.django_db]


def test_copy_keeps_text_and_figures_as_they_were():
    row = ("Zoë's\t\\N\n\\.", date(2026, 1, 31), Decimal("-0.5"))
    insert_rows(Temperature, ("station", "date", "mean"), [row])
    assert Temperature.objects.values_list("station", "date", "mean").get() == row


def test_copy_refuses_a_number_too_large_for_its_column():
    queue([Mail("first", "a@example.com", "b@example.com", "Subject", "Body")])
    row = Message.objects.values().get() | {"id": 2**40, "key": "second", "attempts": 2**32 + 1}
    with pytest.raises(DataError):
        insert_rows(Message, list(row), [tuple(row.values())])
