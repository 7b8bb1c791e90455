from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from django.views.decorators.cache import never_cache

from common.staff import errors as staff_errors
from gasworks.health import servers_answering
from portal.views import errors as portal_errors


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    answering = servers_answering()
    states = {name: "ok" if answers else "down" for name, answers in answering.items()}
    return JsonResponse(states, status=200 if all(answering.values()) else 503)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if staff_errors.is_at_desk(request):
        return staff_errors.forbidden(request)
    return defaults.permission_denied(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if staff_errors.is_at_desk(request):
        return staff_errors.not_found(request)
    return portal_errors.not_found(request, exception)
