from datetime import datetime
from http import HTTPStatus
from typing import Any

from django.http import HttpResponse

from common.api.views import Write
from orders.api import briefings, reports
from orders.api.base import CrewEndpoint
from orders.operations.findings import send_finding
from orders.rules.work import Work


class Findings(CrewEndpoint, Write):
    takes = reports.FindingSerializer
    answers = {HTTPStatus.CREATED: briefings.FollowUpSerializer}

    def perform(self, done_at: datetime, notes: str, shut_off: bool, **found: Any) -> HttpResponse:
        """Report a hazard or tampering.

        The answer is the order that will follow it up.
        """
        work = Work(done_at=done_at, notes=notes, shut_off=shut_off, reads={})
        order = send_finding(self.crew, work=work, **found, actor=self.actor, now=self.now)
        return self.answer(order, HTTPStatus.CREATED)
