import subprocess
import sys

import pytest
from django.contrib import admin
from django.core.management import call_command
from django.core.management.base import SystemCheckError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from billing.models import Bill
from common.db.schema import is_behind

_LOADED_AT_START = """
import sys, django
from django.contrib import admin
from django.core import checks
from billing.signals import standing_changed

django.setup()
print(len(admin.site._registry), "gasworks.admin" in sys.modules)
receivers = len(standing_changed.receivers)
checks.run_checks(tags=["admin"])
print(len(admin.site._registry) > 0, len(standing_changed.receivers) - receivers)
"""


def test_the_staff_pages_load_only_when_checked_and_bring_no_receiver(monkeypatch, tmp_path):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "gasworks.settings")
    monkeypatch.setenv("GASWORKS_HOME", str(tmp_path))
    printed = subprocess.check_output([sys.executable, "-c", _LOADED_AT_START], text=True)
    assert printed.splitlines() == ["0 False", "True 0"]


def test_check_finds_a_mistake_in_a_staff_page(monkeypatch):
    monkeypatch.setattr(admin.site.get_model_admin(Bill), "list_display", ["nothing"])
    with pytest.raises(SystemCheckError, match=r"admin\.E108"):
        call_command("check", tag=["admin"])


def test_a_database_that_lacks_a_migration_is_behind(db):
    assert not is_behind()
    MigrationRecorder(connection).record_unapplied("billing", "0001_initial")
    assert is_behind()
