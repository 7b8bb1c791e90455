"""The site-wide log of changes."""

import hashlib
import io
import re
from pathlib import Path
from typing import NamedTuple, Self

from django.db.models import Model

from common.models import Change

_BANK_OR_CARD_NUMBER = re.compile(r"\b(?:\d{4}[ -]\d{4,6}[ -](?:\d{4}[ -])?\d{4,5}|\d{9,})\b")


class Subject(NamedTuple):
    """The record that a change was made to."""

    type: str = ""
    id: str = ""
    name: str = ""

    @classmethod
    def of(cls, record: object) -> Self:
        if not isinstance(record, Model):
            return cls()
        return cls(type_of(record), str(record.pk), str(record))


def type_of(record: Model | type[Model]) -> str:
    """A proxy shares its model's changes."""
    return (record._meta.concrete_model or record)._meta.label_lower


def log_change(
    action: str,
    details: str = "",
    *,
    actor: str,
    reason: str = "",
    subject: Subject | None = None,
    permission: str = "",
) -> None:
    """Call it in the transaction that makes the change, so that a refusal leaves no entry."""
    record_type, record_id, record_name = subject or Subject()
    Change.objects.create(
        actor=actor,
        action=action,
        details=_storable(details),
        reason=_BANK_OR_CARD_NUMBER.sub(lambda found: f"…{found[0][-4:]}", _storable(reason)),
        record_type=record_type,
        record_id=record_id,
        record_name=record_name,
        permission=permission,
    )


def describe_file(name: str, content: bytes | Path) -> str:
    with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
        return f"{name}, SHA-256 {hashlib.file_digest(stream, 'sha256').hexdigest()}."


def _storable(text: str) -> str:
    """A file's name or a command's argument may hold bytes that are not text."""
    return text.encode(errors="replace").decode().replace("\0", "")
