"""The keys, uploads and translations, to and from a backup."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import connection

from common.encryption import encryption_keys, split_keys
from common.refusals import Refusal, refuse_if_any
from gasworks.backups.archive import Archive, blocks, checksum
from gasworks.settings.keys import stored_secret

FOLDERS = ("uploads", "locale")
_HOME = "home/"
_SECRET_KEY, _ENCRYPTION_KEY = "secret-key", "encryption-key"
_VARIABLES = {_SECRET_KEY: "SECRET_KEY", _ENCRYPTION_KEY: "GASWORKS_ENCRYPTION_KEYS"}


def save_keys(archive: Archive) -> None:
    archive.add(_HOME + _SECRET_KEY, [str(settings.SECRET_KEY).encode()])
    archive.add(_HOME + _ENCRYPTION_KEY, ["\n".join(encryption_keys()).encode()])


def save_files(archive: Archive) -> None:
    for path in _stored_files():
        try:
            file = path.open("rb")
        except FileNotFoundError:
            continue  # The running site has just discarded it.
        with file:
            archive.add(_HOME + path.relative_to(settings.GASWORKS_HOME).as_posix(), blocks(file))


def files_to_restore(archive: Archive) -> list[str]:
    """Those that the data folder lacks. Refuses what would be lost, or land outside it."""
    wanted = _keys_to_restore(archive)
    for member, expected in archive.manifest.checksums.items():
        name = member.removeprefix(_HOME)
        if name in _VARIABLES or (name == member and _is_plain(name)):
            continue
        if not (_is_plain(name) and name.partition("/")[0] in FOLDERS):
            raise Refusal(f"The backup holds a file with an unsafe path: {member!r}.")
        path = settings.GASWORKS_HOME / name
        if not path.exists():
            wanted.append(name)
        elif checksum(path.open("rb")) != expected:
            raise Refusal(f"{path} is not the backup's file of that name. Move it away first.")
    return wanted


@contextmanager
def placing(archive: Archive, names: list[str]) -> Iterator[None]:
    """Puts the files in the data folder, and takes them out again if the block fails."""
    home = settings.GASWORKS_HOME
    with TemporaryDirectory(dir=home, prefix="restoring-") as drafts, ExitStack() as undo:
        undo.callback(stored_secret.cache_clear)
        for name in names:
            path, draft = home / name, Path(drafts) / "draft"
            with archive.open(_HOME + name) as member:
                _write(draft, blocks(member))
            for folder in reversed(path.parents):
                if not folder.exists():
                    folder.mkdir()
                    undo.callback(folder.rmdir)
            if path.exists():
                # It is a key, and something may yet turn out to need it.
                aside = path.rename(f"{path}.replaced-{secrets.token_hex(4)}")
                undo.callback(aside.rename, path)
            undo.callback(draft.replace(path).unlink)
        stored_secret.cache_clear()
        yield
        undo.pop_all()


def _stored_files() -> Iterator[Path]:
    def stop_unless_gone(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    for top in FOLDERS:
        walk = os.walk(settings.GASWORKS_HOME / top, onerror=stop_unless_gone, followlinks=True)
        for folder, _, names in walk:
            yield from (Path(folder, name) for name in sorted(names))


def _keys_to_restore(archive: Archive) -> list[str]:
    home, wanted, reasons = settings.GASWORKS_HOME, [], []
    for name, variable in _VARIABLES.items():
        with archive.open(_HOME + name) as member:
            saved = member.read().decode()
        path = home / name
        if given := os.environ.get(variable):
            if not _serves(name, given, saved):
                reasons.append(
                    f"{variable} in the environment differs from the backup's. Unset it, or set "
                    f"it from {_HOME}{name} in the backup, which is a ZIP file."
                )
        elif saved != saved.strip():
            reasons.append(f"The backup's {variable} has space around it, so it must be set.")
        elif not path.exists():
            wanted.append(name)
        elif saved.split() != path.read_text().split():
            wanted.append(name)
            if connection.vendor != "sqlite" and (home / "gasworks.sqlite3").exists():
                reasons.append(f"{path} belongs to the SQLite database beside it.")
    refuse_if_any(reasons)
    return wanted


def _serves(name: str, given: str, saved: str) -> bool:
    if name == _SECRET_KEY:
        return given == saved
    return set(split_keys(given.split(","))) >= set(split_keys([saved]))


def _is_plain(name: str) -> bool:
    path = PurePath(name)
    return path.as_posix() == name and not path.anchor and ".." not in path.parts


def _write(path: Path, content: Iterable[bytes]) -> None:
    path.touch(mode=0o600)
    with path.open("wb") as file:
        file.writelines(content)
        file.flush()
        os.fsync(file.fileno())
