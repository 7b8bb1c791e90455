from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from tariffs.models import Utility


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        Utility.objects.exists()
    except DatabaseError:
        return JsonResponse({"database": "down"}, status=503)
    return JsonResponse({"database": "ok"})
