from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from django.views.decorators.cache import never_cache

from common.staff import errors as staff_errors
from portal.views import errors as portal_errors
from tariffs.models import Utility


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        Utility.objects.exists()
    except DatabaseError:
        return JsonResponse({"database": "down"}, status=503)
    return JsonResponse({"database": "ok"})


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if staff_errors.is_at_desk(request):
        return staff_errors.forbidden(request)
    return defaults.permission_denied(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if staff_errors.is_at_desk(request):
        return staff_errors.not_found(request)
    return portal_errors.not_found(request, exception)
