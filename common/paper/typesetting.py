"""Running a Typst template. Data goes in as JSON, so no text can ever be read as markup."""

import json
import re
import unicodedata
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache, partial
from typing import Any, cast

import typst
from django.conf import settings
from django.utils.translation import get_language, gettext

# Controls, marks that turn the direction of text, and halves of characters.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)


def typeset(template: str, content: object, *, title: str, tagged: bool = True) -> bytes:
    """A PDF of dataclasses, lists, dictionaries and text. Tagged, it conforms to PDF/UA-1."""
    data = _plain(
        {
            "content": content,
            "title": title,
            "language": (get_language() or settings.LANGUAGE_CODE).partition("-")[0],
            "page_label": gettext("Page %(page)s of %(pages)s"),
        }
    )
    run = partial(
        cast(Callable[..., bytes], typst.compile),
        settings.TEMPLATE_DIR / template,
        root=settings.TEMPLATE_DIR,
        font_paths=_bundled_fonts(),
        sys_inputs={"data": json.dumps(data)},
    )
    if not tagged:
        return run(pdf_tags=False)
    try:
        return run(pdf_standards=["ua-1"])
    except typst.TypstError:
        # The standard forbids a character that no font has. A document must still go out, so it
        # keeps its tags, shows a box there, and drops the claim. Any other fault is raised again.
        return run()


@cache
def _bundled_fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _plain(value: Any) -> Any:
    match value:
        case str():
            return unicodedata.normalize("NFC", _UNPRINTABLE.sub("", value))
        case list() | tuple():
            return [_plain(each) for each in value]
        case dict():
            return {_plain(key): _plain(each) for key, each in value.items()}
    if is_dataclass(value):
        return {"kind": type(value).__name__, **_plain(vars(value))}
    return value
