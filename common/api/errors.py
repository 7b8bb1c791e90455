"""The one shape in which the API says no."""

from collections.abc import Iterator, Sequence
from http import HTTPStatus
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers

from common.refusals import Refusal

_WHOLE_BODY = "non_field_errors"


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs, such as `invalid` or `refused`.")
    reasons = serializers.ListField(child=serializers.CharField(), help_text="For people.")
    problems = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="What is wrong with each field, by a path such as `materials.0.cost`.",
    )


class LengthRequired(exceptions.APIException):
    status_code = HTTPStatus.LENGTH_REQUIRED
    default_code = "length_required"
    default_detail = "Send the body with a Content-Length, not in chunks."


class TooLarge(exceptions.APIException):
    status_code = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    default_code = "too_large"
    default_detail = "The body is too large."


class KeyReused(exceptions.APIException):
    status_code = HTTPStatus.UNPROCESSABLE_ENTITY
    default_code = "key_reused"
    default_detail = "That Idempotency-Key was used for another request. Give this one its own."


def error(status: int, code: str, reasons: Sequence[str], **more: Any) -> JsonResponse:
    return JsonResponse({"code": code, "reasons": reasons, "problems": {}, **more}, status=status)


def refused(refusal: Refusal) -> JsonResponse:
    return error(HTTPStatus.UNPROCESSABLE_ENTITY, "refused", refusal.reasons)


def reasons_in(detail: Any) -> list[str]:
    """A serializer's errors, each as a sentence that names its field."""
    return [f"{field}: {text}" if field else text for field, text in _flatten(detail)]


def handle(exception: Exception, context: dict[str, Any]) -> JsonResponse | None:
    match exception:
        case Refusal():
            return refused(exception)
        case exceptions.ValidationError():
            return _invalid(exception.detail)
        case exceptions.APIException():
            return _from_framework(exception)
        case Http404():
            # The same words whether it is missing or is somebody else's.
            return error(HTTPStatus.NOT_FOUND, "not_found", ["There is no such record."])
        case RequestDataTooBig():
            return _from_framework(TooLarge())
        case SuspiciousOperation():
            return _from_framework(exceptions.ParseError("The request has too many parts."))
    return None


@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    reason = "There is no such route. Each ends in a slash, and /api/v1/schema/ lists them."
    return error(HTTPStatus.NOT_FOUND, "not_found", [reason])


def server_error(request: HttpRequest) -> HttpResponse:
    if request.resolver_match and request.resolver_match.namespace == "api":
        reason = "The server failed. It is safe to send the same request again."
        return error(HTTPStatus.INTERNAL_SERVER_ERROR, "server_error", [reason])
    return defaults.server_error(request)


def _invalid(detail: Any) -> JsonResponse:
    problems: dict[str, list[str]] = {}
    for field, text in _flatten(detail):
        if field:
            problems.setdefault(field, []).append(text)
    return error(HTTPStatus.BAD_REQUEST, "invalid", reasons_in(detail), problems=problems)


def _from_framework(exception: exceptions.APIException) -> JsonResponse:
    response = error(exception.status_code, exception.default_code, reasons_in(exception.detail))
    if challenge := getattr(exception, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if wait := getattr(exception, "wait", None):
        response["Retry-After"] = wait
    return response


def _flatten(detail: Any, path: tuple[object, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key == _WHOLE_BODY else (*path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, index))
    else:
        yield ".".join(map(str, path)), str(detail)
