"""How many queries a staff list makes."""

from unittest.mock import patch

from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common.staff.sections import list_url

CEILING = 15


def check_list_queries(client):
    """Every list makes as many queries for a full page as for one row, and not many."""
    faults = {}
    for model, model_admin in admin.site._registry.items():
        url = list_url(model)
        with patch.object(model_admin, "list_per_page", 1):
            for_one_row = len(queries_of(client, url))
        for_a_page = len(queries_of(client, url))
        if not for_a_page <= for_one_row <= CEILING:
            faults[url] = f"{for_one_row} queries for one row, {for_a_page} for a page"
    assert not faults, faults


def queries_of(client, url):
    """Without the sidebar, whose badges cost the same on every page."""
    with (
        patch.object(admin.site, "get_sidebar_list", return_value=[]),
        CaptureQueriesContext(connection) as queries,
    ):
        assert client.get(url).status_code == 200, url
    return [each["sql"] for each in queries]
