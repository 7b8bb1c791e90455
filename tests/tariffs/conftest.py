import json

import pytest

from tests.office import Office


@pytest.fixture
def desk(tmp_path):
    """An office that is not allowed to touch the database."""
    return Office(tmp_path)


@pytest.fixture
def quote(desk):
    """Puts one request through the `quote` command, and gives its answer."""

    def ask(request):
        text = request if isinstance(request, str) else json.dumps(request)
        return json.loads(desk.run("quote", desk.file(text, ".jsonl")))

    return ask
