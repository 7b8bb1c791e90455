from datetime import datetime
from functools import cached_property

from django.utils import timezone
from rest_framework.exceptions import PermissionDenied

from common.api.views import Endpoint
from orders.models import Crew
from orders.queries.crews import crew_of


class _Timed(Endpoint):
    @cached_property
    def now(self) -> datetime:
        return timezone.now()


class OfficeEndpoint(_Timed):
    scope = "orders"
    read_permission = "orders.view_order"


class CrewEndpoint(_Timed):
    scope = "crew"
    read_permission = write_permission = "orders.work_in_the_field"
    filter_backends = ()

    crew: Crew

    def check_role(self, *, is_write: bool) -> None:
        super().check_role(is_write=is_write)
        if (crew := crew_of(self.request.user)) is None:
            raise PermissionDenied("You are not in an active crew.")
        self.crew = crew
