"""Who may open a crew's pages, and how their forms are carried out."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django.contrib import messages
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from common.staff.jobs import Done
from orders.admin.base import TimedJob
from orders.models import Crew
from orders.queries.crews import crew_of

_Target = TypeVar("_Target")
_View = Callable[..., HttpResponseBase]


class CrewJob(TimedJob[_Target]):
    permission = "orders.work_in_the_field"

    def __init__(self, request: HttpRequest, target: _Target, crew: Crew) -> None:
        self.crew = crew
        super().__init__(request, target)

    def resend_with(self, **values: object) -> None:
        """Changes what the form will hold when it is shown again."""
        self.data = {**{name: self.data[name] for name in self.data}, **values}


def working_crew(user: User | AnonymousUser) -> Crew | None:
    return crew_of(user) if user.has_perm(CrewJob.permission) else None


def crew_page(view: _View) -> _View:
    """Hands the view its caller's crew, after the request."""

    @wraps(view)
    def guarded(request: HttpRequest, **address: Any) -> HttpResponseBase:
        if (crew := working_crew(request.user)) is None:
            return redirect_to_login(request.get_full_path(), "crew:sign_in")
        try:
            return view(request, crew, **address)
        except Http404:
            return render(request, "orders/crew/missing.html", {"crew": crew}, status=404)

    return never_cache(guarded)


def move_on(request: HttpRequest, done: Done, usual_url: str) -> HttpResponse:
    messages.add_message(request, done.level, done.message)
    return redirect(done.next_url or usual_url)
