"""Saves a small installation of this version, for every later one to restore.

Run `python -m tests.releases.save` after a release's last change to the models.
"""

import json
import os
import sys
from pathlib import Path
from unittest.mock import patch
from zipfile import ZIP_BZIP2

import django
import time_machine

from gasworks import __version__

FOLDER = Path(__file__).parent
SAVED_AT = "2026-12-19T17:00:00+00:00"
KEYS = {
    "SECRET_KEY": "a-secret-key-that-is-only-for-tests",
    "ENCRYPTION_KEYS": ["an-encryption-key-that-is-only-for-tests"],
}


def main():
    saved = FOLDER / f"{__version__}.zip"
    if saved.exists():
        sys.exit(f"{saved.name} is never made again once released. Raise the version first.")
    os.environ.pop("TEST_DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    with time_machine.travel(SAVED_AT):
        _save(saved)


def _save(path):
    from django.conf import settings
    from django.test import override_settings
    from django.utils import timezone

    from gasworks import demo
    from tests.office import Office
    from tests.releases.figures import figures

    office = Office(settings.GASWORKS_HOME)
    # The demo's stories, with one plain account of each kind in place of its town.
    few = [(kind, 1) for kind, _ in demo.routine.POPULATION]
    with (
        override_settings(**KEYS),
        patch("gasworks.demo.routine.POPULATION", few),
        # Slower than a real backup's compression, and kinder to the repository.
        patch("gasworks.backups.archive.ZIP_DEFLATED", ZIP_BZIP2),
        patch("getpass.getuser", return_value="example"),
    ):
        office.run("init")
        demo.fill(timezone.localdate())
        office.run("audit")
        office.run("backup", path)
        expected = {"saved_at": SAVED_AT, **figures(office)}
    path.with_suffix(".json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    main()
