from collections import defaultdict
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

_M = TypeVar("_M", bound=Model)


def grouped_by(attribute: str, rows: QuerySet[_M]) -> dict[Any, list[_M]]:
    """Each group is in order of entry. A value that no row has gives an empty one."""
    groups = defaultdict(list)
    for row in rows.order_by("pk"):
        groups[getattr(row, attribute)].append(row)
    return groups
