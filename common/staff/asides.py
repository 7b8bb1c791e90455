from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.urls import reverse

from common.asides import listening

_View = Callable[[HttpRequest], HttpResponseBase]


def show_asides(get_response: _View) -> _View:
    """Middleware. A staff form redirects only when its work was done."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        with listening() as asides:
            response = get_response(request)
        is_done = isinstance(response, HttpResponseRedirect)
        if asides and is_done and request.path.startswith(reverse("admin:index")):
            for aside in asides:
                messages.warning(request, aside)
        return response

    return respond
