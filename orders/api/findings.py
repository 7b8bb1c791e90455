from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from http import HTTPStatus

from django.http import HttpResponse

from accounts.queries import last_served_by
from common.api.views import Write
from common.numbers import plain
from common.refusals import Refusal
from orders.api import briefings, reports
from orders.api.base import CrewEndpoint
from orders.operations import field
from orders.rules.orders import Kind
from orders.rules.work import Work


class Findings(CrewEndpoint, Write):
    takes = reports.FindingSerializer
    answers = {HTTPStatus.CREATED: briefings.FollowUpSerializer}

    def perform(
        self,
        kind: Kind,
        done_at: datetime,
        notes: str,
        meter: str,
        address: str,
        shut_off: bool,
        read: Decimal | None = None,
    ) -> HttpResponse:
        """Report a hazard or tampering.

        The answer is the order that will follow it up.
        """
        account = last_served_by(meter, self.crew.utility)
        if meter and account is None:
            if kind is Kind.TAMPERING:
                raise Refusal(f"Unknown meter {meter}.")
            # A mistyped number must not lose the report of a leak.
            notes, address = f"{notes} Meter given: {meter}.", address or f"Near meter {meter}"
        if read is not None:
            notes = f"{notes} Read given: {plain(read)}."

        def report(reads: dict[str, Decimal]) -> HttpResponse:
            work = Work(done_at=done_at, notes=notes, shut_off=shut_off, reads=reads)
            order = field.report_finding(
                self.crew,
                kind,
                work,
                account=account,
                address=address,
                actor=self.actor,
                now=self.now,
            )
            return self.answer(order, HTTPStatus.CREATED)

        if read is not None:
            # Nor must a bad read, which is in the notes in any case.
            with suppress(Refusal):
                return report({meter: read})
        return report({})
