"""The backup file: a ZIP of members, a manifest that describes them, and a seal over it all."""

import hashlib
import io
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from common.refusals import Refusal
from gasworks import __version__

_FORMAT = 1
_MANIFEST = "manifest.json"
_LABEL = "gasworks-backup.txt"
_WARNING = "This file holds an installation's data and its keys. Keep it as secret as they are."
_FIRST_NAME_OFFSET = 30
_SEAL_LENGTH = 64
_BLOCK = 1 << 20


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int
    """The highest key ever given out, though its row may be gone."""


class Manifest(BaseModel):
    format: int = _FORMAT
    version: str = __version__
    made_at: datetime
    database: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table] = {}
    checksums: dict[str, str] = {}


class Archive:
    def __init__(self, members: ZipFile, manifest: Manifest) -> None:
        self._members = members
        self.manifest = manifest

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self._members.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.manifest.checksums[name] = digest.hexdigest()

    def open(self, name: str) -> IO[bytes]:
        if name not in self.manifest.checksums:
            raise Refusal(f"The backup is incomplete: it lacks {name}.")
        return io.BufferedReader(self._members.open(name))  # type: ignore[type-var]


@contextmanager
def writing(path: Path, manifest: Manifest) -> Iterator[Archive]:
    """The file appears whole or not at all, and only its owner can read it."""
    if not path.parent.is_dir():
        raise Refusal(f"There is no folder {path.parent}.")
    if path.exists() and not (path.is_file() and (not path.stat().st_size or _has_label(path))):
        raise Refusal(f"{path} is not a Gasworks backup, so it will not be replaced.")
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix="gasworks-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "w+b") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as members:
                archive = Archive(members, manifest)
                archive.add(_LABEL, [_WARNING.encode()])
                yield archive
                members.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
                members.comment = bytes(_SEAL_LENGTH)
            file.write(_seal_of(file))
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def reading(path: Path) -> Iterator[Archive]:
    """Every byte is checked before any is handed over."""
    if not _has_label(path):
        raise Refusal(f"{path} is not a Gasworks backup.")
    damaged = Refusal(f"{path} is damaged: it was cut short or altered after it was written.")
    with path.open("rb") as file:
        if _seal_of(file) != file.read():
            raise damaged
        try:
            members = ZipFile(file)
            archive = Archive(members, _parse_manifest(members.read(_MANIFEST)))
            for name, expected in archive.manifest.checksums.items():
                if checksum(members.open(name)) != expected:
                    raise damaged
        except (BadZipFile, KeyError, ValueError):
            raise damaged from None
        with members:
            yield archive


def blocks(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(_BLOCK):
        yield block


def checksum(stream: IO[bytes]) -> str:
    """Closes the stream."""
    with stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]


def _has_label(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(_FIRST_NAME_OFFSET + len(_LABEL)).endswith(_LABEL.encode())


def _seal_of(file: IO[bytes]) -> bytes:
    """The SHA-256 of all that comes before the seal, at which it leaves the file."""
    end = file.seek(0, os.SEEK_END) - _SEAL_LENGTH
    file.seek(0)
    digest = hashlib.sha256()
    for start in range(0, end, _BLOCK):
        digest.update(file.read(min(_BLOCK, end - start)))
    return digest.hexdigest().encode()


def _parse_manifest(text: bytes) -> Manifest:
    # Only these two fields are sure to mean the same in a later format.
    match fields := json.loads(text):
        case {"format": int(number), "version": str(version)}:
            if number > _FORMAT or _release(version) > _release(__version__):
                raise Refusal(
                    f"The backup is from a newer Gasworks: version {version}, format {number}. "
                    f"This is version {__version__}, format {_FORMAT}. Upgrade, then restore."
                )
    return Manifest.model_validate(fields)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
