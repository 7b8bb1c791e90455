import re

import pytest
from django.conf import settings

TEMPLATES = [
    path
    for folder in ("portal", "account", "allauth")
    for path in sorted((settings.TEMPLATE_DIR / folder).rglob("*.html"))
]
TRANSLATED = r"{% blocktranslate.*?{% endblocktranslate %}|{% block width %}.*?{% endblock %}"


def untranslated(source):
    rest = re.sub(rf"{TRANSLATED}|{{%.*?%}}|{{{{.*?}}}}|{{#.*?#}}", "", source, flags=re.S)
    spoken = re.findall(r'(?:alt|title|placeholder|aria-label)="(.*?)"', rest)
    return re.findall(
        r"[A-Za-z]{2,}", " ".join([re.sub(r"<.*?>|&\w+;", " ", rest, flags=re.S), *spoken])
    )


def test_the_check_finds_bare_words():
    assert untranslated('<p title="Hi">{% translate "Pay" %} now {{ sum }}</p>') == ["now", "Hi"]


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_every_word_in_a_template_is_marked_for_translation(path):
    assert untranslated(path.read_text()) == []
