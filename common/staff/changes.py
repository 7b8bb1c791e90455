"""The log of changes, as a record's page shows it."""

from django.db.models import Model
from django.http import HttpRequest
from django.template.defaultfilters import linebreaksbr

from common.changes import type_of
from common.models import Change
from common.staff.sections import Grid, list_url

_MOST_SHOWN = 10


def changes_to(record: Model, request: HttpRequest) -> Grid:
    """Without the right to the whole log, a person sees only work that they could have done."""
    which = {"record_type": type_of(record), "record_id": str(record.pk)}
    changes, more = Change.objects.filter(**which).order_by("-pk"), list_url(Change, **which)
    if not request.user.has_perm("common.view_change"):
        changes, more = changes.filter(permission__in=["", *request.user.get_all_permissions()]), ""
    rows = [
        (each.recorded_at, each.actor, each.action, linebreaksbr(each.details), each.reason)
        for each in changes[:_MOST_SHOWN]
    ]
    return Grid("Changes", ("When", "Who", "What", "Details", "Why"), rows, more=more)
