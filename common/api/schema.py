"""Teaches the OpenAPI generator this API's ways, so that no view has to repeat them."""

import inspect
import re
from typing import Any

from drf_spectacular.extensions import (
    OpenApiAuthenticationExtension,
    OpenApiSerializerFieldExtension,
)
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework.serializers import Serializer

from common.api import idempotency
from common.api.errors import ErrorSerializer
from common.api.fields import Body, Number

_ERRORS = {
    400: "The request is malformed, or a field is not valid.",
    401: "The token or password is missing, wrong, expired or revoked.",
    403: "The token's scopes or its user's roles do not allow this.",
    404: "There is no such record, or it is not yours to see.",
    406: "The Accept header rules out JSON.",
    429: "Too many requests. Retry-After says how many seconds to wait.",
}
_WRITE_ERRORS = {
    411: "The body has no Content-Length.",
    413: "The body is too large.",
    415: "The body is of another media type.",
    422: "A rule forbids it (`refused`), or the key was used for another request (`key_reused`).",
}
_KEY = OpenApiParameter(
    idempotency.HEADER,
    location="header",
    required=True,
    pattern=idempotency.KEY_PATTERN,
    description="New for each piece of work, and the same for each retry of it. A UUID will do.",
)


class Schema(AutoSchema):
    view: Any

    def get_operation_id(self) -> str:
        name = re.sub("(?<!^)(?=[A-Z])", "_", type(self.view).__name__)
        return f"{self.method}_{name}".lower()

    def get_summary(self) -> str:
        return self._docstring().partition("\n")[0].rstrip(".")

    def get_description(self) -> str:  # type: ignore[override]
        text = self._docstring().partition("\n")[2].strip()
        if not self.view.scope:
            return text
        scope = self.view.scope_needed(is_write=self.method == "POST")
        return f"{text}\n\nScope: `{scope}`.".strip()

    def get_override_parameters(self) -> list[Any]:
        return [_KEY] if self._is_keyed() else []

    def get_request_serializer(self) -> Any:
        return getattr(self.view, "takes", None)

    def get_response_serializers(self) -> Any:
        failures = _ERRORS | (_WRITE_ERRORS if self.method == "POST" else {})
        usual = {status: OpenApiResponse(ErrorSerializer, why) for status, why in failures.items()}
        return usual | self._answers()

    def _is_list_view(self, serializer: Any = None) -> bool:
        is_error = isinstance(serializer, ErrorSerializer) or serializer is ErrorSerializer
        return self.method == "GET" and getattr(self.view, "is_paged", False) and not is_error

    def _map_basic_serializer(self, serializer: Serializer, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        return schema | {"additionalProperties": False} if isinstance(serializer, Body) else schema

    def _answers(self) -> dict[Any, Any]:
        if self.method == "POST":
            return dict(self.view.answers)
        if media_types := getattr(self.view, "media_types", ()):
            return {(200, each): OpenApiTypes.BINARY for each in media_types}
        return {200: self.view.serializer_class}

    def _is_keyed(self) -> bool:
        return self.method == "POST" and hasattr(self.view, "perform")

    def _docstring(self) -> str:
        described = self.view.perform if self._is_keyed() else type(self.view)
        return inspect.cleandoc(described.__doc__ or "")


class _TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "common.api.access.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class _NumberSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = Number
    match_subclasses = True

    def map_serializer_field(self, auto_schema: AutoSchema, direction: str) -> dict[str, Any]:
        text = {"type": "string", "pattern": self.target.pattern, "example": self.target.example}
        return {"oneOf": [text, {"type": "number"}]} if direction == "request" else text
