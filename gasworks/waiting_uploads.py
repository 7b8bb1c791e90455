"""Files that were sent from the browser, and wait for their load to be confirmed."""

import time
import uuid
from contextlib import suppress
from pathlib import Path

from django.conf import settings

_KEPT_SECONDS = 24 * 60 * 60


def waiting_path(token: uuid.UUID) -> Path:
    """It clears first, so that an upload expires on time even between daily rounds."""
    clear_abandoned_uploads()
    _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    return _folder() / str(token)


def clear_abandoned_uploads() -> int:
    """They may hold personal data. Returns how many went."""
    cleared = 0
    for path in _folder().glob("*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                path.unlink()
                cleared += 1
    return cleared


def _folder() -> Path:
    return Path(settings.MEDIA_ROOT) / "waiting"
