"""Work that waits. One condition gives both a queue's count and its list, so they agree."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.contrib import admin
from django.db.models import Count, Model, Q, QuerySet, Value
from django.http import HttpRequest
from django.utils.module_loading import import_string
from django.utils.text import slugify

from common.staff.sections import Tone, list_url


@dataclass(frozen=True, eq=False)
class Queue:
    title: str
    icon: str
    model: type[Model]
    where: Q | Callable[[], Q]
    """A function, if it depends on the clock."""
    tone: Tone = "warning"
    has_badge: bool = False
    """The menu counts it on every page, beside its list. A list has room for one."""
    permission: str = ""
    """Needed as well as the right to open the list."""

    @property
    def slug(self) -> str:
        return slugify(self.title)

    @property
    def url(self) -> str:
        return list_url(self.model, queue=self.slug)

    def is_open_to(self, request: HttpRequest) -> bool:
        if self.permission and not request.user.has_perm(self.permission):
            return False
        return admin.site.get_model_admin(self.model).has_view_permission(request)

    def narrow(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(self.where if isinstance(self.where, Q) else self.where())


def lengths(queues: Iterable[Queue]) -> dict[Queue, int]:
    """In one query."""
    by_slug = {queue.slug: queue for queue in queues}
    if not by_slug:
        return {}
    first, *others = (
        queue.narrow(queue.model._default_manager.order_by())
        .values(queue_slug=Value(slug))
        .annotate(length=Count("*"))
        .values_list("queue_slug", "length")
        for slug, queue in by_slug.items()
    )
    counted = dict(first.union(*others, all=True) if others else first)
    return {queue: counted[slug] for slug, queue in by_slug.items()}


class QueueFilter(admin.SimpleListFilter):
    """Offers a list's queues among its filters."""

    title = "queue"
    parameter_name = "queue"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self._queues: dict[str, Queue] = {
            queue.slug: queue
            for queue in import_string(settings.STAFF_QUEUES)
            if queue.model is model_admin.model and queue.is_open_to(request)
        }
        return [(queue.slug, queue.title) for queue in self._queues.values()]

    @property
    def queue(self) -> Queue | None:
        return self._queues.get(self.value() or "")

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self.queue.narrow(queryset) if self.queue else queryset
