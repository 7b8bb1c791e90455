"""Pages of long lists."""

from typing import Any

from django.core.paginator import Page, Paginator


class KeysFirstPaginator(Paginator):
    """Picks a page's keys first, so that joins and totals are not worked out for skipped rows."""

    object_list: Any

    def page(self, number: int | str) -> Page:
        page: Any = super().page(number)
        page.object_list = self.object_list.filter(pk__in=page.object_list.values("pk"))
        return page  # type: ignore[no-any-return]
