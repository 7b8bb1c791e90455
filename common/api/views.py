"""What every endpoint is built on."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any, ClassVar

from django.http import Http404, HttpResponse, JsonResponse
from django.utils.cache import add_never_cache_headers
from rest_framework.exceptions import PermissionDenied
from rest_framework.generics import GenericAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from common.api import errors, idempotency

_MEGABYTE = 2**20


class Endpoint(GenericAPIView):
    scope: ClassVar[str] = ""
    """As in `reads`, which asks a token for `reads:read` or `reads:write`."""
    read_permission: ClassVar[str] = ""
    write_permission: ClassVar[str] = ""
    largest_body: ClassVar[int] = _MEGABYTE

    http_method_names = ["get", "head", "post"]
    lookup_field = "id"

    @property
    def actor(self) -> str:
        return self.request.user.get_username()

    def scope_needed(self, *, is_write: bool) -> str:
        return f"{self.scope}:{'write' if is_write else 'read'}"

    def check_role(self, *, is_write: bool) -> None:
        self.require(self.write_permission if is_write else self.read_permission)

    def require(self, permission: str) -> None:
        if not self.request.user.has_perm(permission):
            raise PermissionDenied(f"Your roles lack the permission {permission}.")

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        self._check_size(request)
        super().initial(request, *args, **kwargs)
        if "\0" in request.path:
            raise Http404

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)

    def _check_size(self, request: Request) -> None:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if not length and "Transfer-Encoding" in request.headers:
            raise errors.LengthRequired
        if length.isdecimal() and int(length) > self.largest_body:
            raise errors.TooLarge(f"The body may have at most {self.largest_body:,} bytes.")


class Listing(Endpoint):
    is_paged = True

    def get(self, request: Request, **address: Any) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class Single(Endpoint):
    filter_backends = ()

    def get(self, request: Request, **address: Any) -> Response:
        return Response(self.get_serializer(self.get_object()).data)


class _AnyAccept(DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Download(Endpoint):
    """A file has one form, so it is sent whatever the caller says that it accepts."""

    media_types: ClassVar[tuple[str, ...]]

    content_negotiation_class = _AnyAccept
    filter_backends = ()


class Write(Endpoint):
    """A POST that is carried out once for each idempotency key."""

    takes: ClassVar[type[Serializer]]
    answers: ClassVar[dict[int, type[Serializer]]]
    """By status, apart from the errors that any endpoint may give."""
    perform: Callable[..., HttpResponse]
    """A method that takes each field's value by name. What it returns is committed."""

    def post(self, request: Request, **address: Any) -> HttpResponse:
        def work() -> HttpResponse:
            body = self.takes(data=request.data, context=self.get_serializer_context())
            body.is_valid(raise_exception=True)
            return self.perform(**body.validated_data)

        return idempotency.once(request, work)

    def answer(self, value: object, status: int = HTTPStatus.OK) -> JsonResponse:
        shown = self.answers[status](value, context=self.get_serializer_context())
        return JsonResponse(shown.data, status=status)
