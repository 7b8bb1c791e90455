import re
from contextlib import suppress
from typing import Any

from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from common.api.fields import parameter


class Pages(CursorPagination):
    """Oldest first, so that rows added during a walk neither repeat nor hide others."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 500

    def get_page_size(self, request: Request) -> int:
        return int(parameter(request, "limit", least=1, most=self.max_page_size) or self.page_size)

    def decode_cursor(self, request: Request) -> Cursor | None:
        with suppress(NotFound):
            cursor = super().decode_cursor(request)
            if cursor is None or re.fullmatch("[0-9]{1,18}", str(cursor.position or 0)):
                return cursor and cursor._replace(position=cursor.position or None)
        raise ValidationError({"cursor": "Use the `next` or `previous` link as it was given."})

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor, limit = super().get_schema_operation_parameters(view)
        limit["schema"] |= {"minimum": 1, "maximum": self.max_page_size, "default": self.page_size}
        return [cursor, limit]
