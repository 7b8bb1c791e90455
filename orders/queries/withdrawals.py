"""What a customer may call off alone: nothing that has begun, or that another person relies on."""

from django.utils.translation import gettext as _

from orders.models import Application, Order, Participant, StopRequest, WorkAgreement
from orders.queries.applications import next_arrival
from orders.rules import extensions, service_lines
from orders.rules.orders import OPEN, Kind, Status

_OPTIONAL = (Kind.METER_TEST, Kind.READ, Kind.RELOCATION, Kind.TARIFF_COPY)
_BEGUN = (Status.EN_ROUTE, Status.ON_SITE)


def too_late() -> str:
    """One answer for every cause, since some are another person's business."""
    return _("This request cannot be changed or cancelled online now. Please call us.")


def may_withdraw_order(order: Order) -> bool:
    is_theirs = order.customer_asked and order.kind in _OPTIONAL
    return is_theirs and order.is_open and not _has_begun(order)


def may_withdraw_stop(request: StopRequest) -> bool:
    account, order = request.account, request.orders.filter(status__in=OPEN).first()
    has_left = account.end_date or hasattr(account, "vacancy")
    return not (order is None or has_left or _has_begun(order) or next_arrival(account.premises))


def may_withdraw_application(application: Application) -> bool:
    """A line that is signed for, or paid toward, is for staff to unwind."""
    if application.status in (Application.Status.STARTED, Application.Status.WITHDRAWN):
        return False
    is_signed_for = application.work_agreements.filter(stage=service_lines.Stage.SIGNED).exists()
    return not (is_signed_for or any(map(_has_begun, application.orders.filter(status__in=OPEN))))


def may_withdraw_agreement(agreement: WorkAgreement) -> bool:
    is_relied_on = agreement.order_id or agreement.application_id
    return agreement.stage in service_lines.UNSIGNED and not is_relied_on


def may_withdraw_extension(participant: Participant) -> bool:
    extension = participant.extension
    is_alone = not extension.participants.exclude(pk=participant.pk).exists()
    return is_alone and extension.stage in extensions.UNSIGNED


def _has_begun(order: Order) -> bool:
    return order.status in _BEGUN or order.reports.filter(settled_at=None).exists()
