"""A staff screen that belongs to no one record."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path
from django.views.generic import TemplateView

from common.staff.records import Links
from common.staff.sections import Section


class Page(TemplateView):
    template_name = "common/record.html"
    title: ClassVar[str]
    permission: ClassVar[str] = ""
    """Without one, the page is for all staff."""

    @classmethod
    def route(cls, pattern: str, name: str) -> URLPattern:
        return path(pattern, admin.site.admin_view(cls.as_view()), name=name)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.permission and not request.user.has_perm(self.permission):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def links(self) -> Links:
        return {}

    def sections(self) -> Iterable[Section]:
        return ()

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = {"title": self.title, "buttons": self.links(), "sections": list(self.sections())}
        return super().get_context_data(**admin.site.each_context(self.request) | page | context)
