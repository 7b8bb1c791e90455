"""Text without its case, accents or punctuation, as an SQL function that needs no extension."""

import re
import unicodedata
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper

PUNCTUATION = "'\"`.,;:#()+/|-"
_MARKS = r"[\u0300-\u036f\u2010-\u201f]"  # Accents, and a typesetter's dashes and quotes.
_ODD, _PLAIN = "øłđ\N{LATIN SMALL LETTER DOTLESS I}ς", "oldi\N{GREEK SMALL LETTER SIGMA}"
_TRANSLATION = str.maketrans(_ODD, _PLAIN, PUNCTUATION)
# Text of one byte a letter skips the slow steps, which only a UTF-8 database can take.
_FOR_POSTGRESQL = f"""
    CREATE OR REPLACE FUNCTION fold(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN translate(
        CASE WHEN octet_length($1) = length($1) THEN lower($1) ELSE translate(
            replace(regexp_replace(lower(normalize($1, NFKD)), '{_MARKS}', '', 'g'), 'ß', 'ss'),
            '{_ODD}', '{_PLAIN}'
        ) END,
        $${PUNCTUATION}$$, ''
    )
"""


class Fold(models.Func):
    function = "fold"
    output_field = models.TextField()


def define_on_postgresql(using: str = DEFAULT_DB_ALIAS) -> None:
    if connections[using].vendor == "postgresql":
        with connections[using].cursor() as cursor:
            cursor.execute(_FOR_POSTGRESQL)


def define_on_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """SQLite knows the case of ASCII only, and keeps a function only as long as a connection."""
    if connection.vendor == "sqlite":
        connection.connection.create_function("fold", 1, _fold, deterministic=True)


def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return re.sub(_MARKS, "", letters).translate(_TRANSLATION)
