"""How many queries a staff list makes."""

from unittest.mock import patch

from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common.staff.sections import list_url

CEILING = 15
SEVERAL = 10


def check_list_queries(client):
    """Every list makes no more queries for several rows than for one, and not many."""
    faults = {}
    for model, model_admin in admin.site._registry.items():
        url, counts = list_url(model), []
        for rows in (1, SEVERAL) if model._default_manager.count() > 1 else (1,):
            with patch.object(model_admin, "list_per_page", rows):
                counts.append(len(queries_of(client, url)))
        if not counts[-1] <= counts[0] <= CEILING:
            faults[url] = f"{counts[0]} queries for one row, {counts[-1]} for several"
    assert not faults, faults


def queries_of(client, url):
    """Without the sidebar, whose badges cost the same on every page."""
    with (
        patch.object(admin.site, "get_sidebar_list", return_value=[]),
        CaptureQueriesContext(connection) as queries,
    ):
        assert client.get(url).status_code == 200, url
    return [each["sql"] for each in queries]
