"""Every address under /admin/, with the name that docs/roles.md knows it by."""

import re
import uuid

from django.contrib import admin
from django.urls import get_resolver

from gasworks.reports.catalogue import REPORTS

NO_SUCH_KEY = "999999"
_SAMPLES = {
    "token": str(uuid.UUID(int=0)),
    "year": "2026",
    "month": "1",
    "utility": "ohio-gas",
    "kind": "reads",
    "extension": "csv",
}
_PLACEHOLDER = re.compile(r"<(?:\w+:)?(\w+)>")


def staff_addresses():
    """Pairs of a name and an address. A job or a report is named by its title."""
    admins = {
        f"{model._meta.app_label}/{model._meta.model_name}/": pages
        for model, pages in admin.site._registry.items()
    }
    for route in dict.fromkeys(_routes(get_resolver().url_patterns)):
        if not route.startswith("admin/") or "(?P" in route:  # The catch-all, and app indexes.
            continue
        route = route.removeprefix("admin/")
        screen = next((prefix for prefix in admins if route.startswith(prefix)), "")
        if route.endswith("do/<slug:slug>/"):
            jobs = admins[screen].jobs if "object_id" in route else admins[screen].list_jobs
            for job in jobs:
                yield (screen, job.title), _address(route, slug=job.slug())
        elif route == "reports/<slug:slug>/":
            for report in REPORTS:
                yield ("reports/", report.title), _address(route, slug=report.slug)
        else:
            rest = _PLACEHOLDER.sub("*", route.removeprefix(screen))
            yield (screen, rest), _address(route, slug="ledger")


def _routes(patterns, prefix=""):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from _routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


def _address(route, **given):
    values = _SAMPLES | given
    return "/admin/" + _PLACEHOLDER.sub(lambda found: values.get(found[1], NO_SUCH_KEY), route)
