"""Keeping bank account numbers and second factors unreadable to anyone with only the database."""

import base64
import hashlib
from collections.abc import Iterable

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings

from common.refusals import Refusal


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(stored: str) -> str:
    try:
        return _cipher().decrypt(stored.encode()).decode()
    except InvalidToken:
        raise Refusal(
            "A stored secret was encrypted with another key. Restore the file encryption-key "
            "to the data folder, or add the old key to GASWORKS_ENCRYPTION_KEYS."
        ) from None


def encryption_keys() -> list[str]:
    return split_keys(map(str, settings.ENCRYPTION_KEYS))


def split_keys(texts: Iterable[str]) -> list[str]:
    """The key file has one on each line, if it was restored from an installation with several."""
    return [key for text in texts for line in text.splitlines() if (key := line.strip())]


def _cipher() -> MultiFernet:
    """The first key encrypts. Any of them decrypts, so that a key can be replaced."""
    digests = (hashlib.sha256(key.encode()).digest() for key in encryption_keys())
    return MultiFernet([Fernet(base64.urlsafe_b64encode(digest)) for digest in digests])
