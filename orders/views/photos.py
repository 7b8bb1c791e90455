from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers

from orders.models import Order


def photo_response(order: Order, photo_id: int) -> FileResponse:
    """For a caller who has been found to have the right to see the order."""
    photo = get_object_or_404(order.photos, pk=photo_id)
    try:
        response = FileResponse(photo.file.open(), content_type=photo.content_type)
    except FileNotFoundError:
        raise Http404("The photo's file is missing from the uploads folder.") from None
    response["X-Content-Type-Options"] = "nosniff"
    add_never_cache_headers(response)
    return response
