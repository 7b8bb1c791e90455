"""Applications and requests for estimates, which a stranger may have made."""

from dataclasses import replace

from django.utils.translation import gettext as _

from accounts.models import Alert
from billing.documents.wording import day
from orders.models import Application, WorkAgreement
from orders.queries.withdrawals import may_withdraw_application
from orders.rules.orders import STARTS_SERVICE
from orders.rules.service_lines import Stage, WorkKind
from portal.models import WebRequest
from portal.progress.steps import Progress, Step
from portal.progress.visits import booking, done_on, visit_notes
from portal.progress.work import of_agreement, of_extension

WITHDRAWN_BY = "Withdrawn by"
"""How an alert's resolution begins when the applicant closed it."""

_Status = Application.Status


def alert_key(web: WebRequest) -> str:
    return f"estimate:{web.pk}"


def of_web_request(web: WebRequest) -> Progress:
    if web.application:
        progress = _of_application(web.application, is_signed_in=web.user_id is not None)
    elif web.participant:
        progress = of_extension(web.participant)
    elif web.agreement is None:
        progress = _of_alert(web)
    elif _may_serve_another(web.agreement, web):
        progress = _with_staff(web)
    else:
        progress = of_agreement(web.agreement)
    return replace(progress, address=web.address)


def _of_application(application: Application, *, is_signed_in: bool) -> Progress:
    """One that is refused for now reads like one that is waiting, since the cause may be a debt."""
    start = application.orders.filter(kind__in=STARTS_SERVICE).order_by("pk").last()
    notes: list[str] = []
    if application.status in (_Status.RECEIVED, _Status.REFUSED):
        notes = [
            _("We are reviewing your application, and may contact you to confirm some details."),
            _("Your start date is not confirmed yet. If it is close, please call us."),
        ]
    elif application.status == _Status.ACCEPTED:
        notes = [*visit_notes(start), _("An adult may need to be there to let us in.")]
    elif application.status == _Status.STARTED and is_signed_in:
        notes = [_("Welcome! You will find the new account under “Your accounts and login”.")]
    elif application.status == _Status.STARTED:
        notes = [_("Welcome! Your first bill will have the code that links your account online.")]
    return Progress(
        title=_("Start service on %(day)s") % {"day": day(application.wanted_date)},
        address=application.address,
        asked_on=application.utility.calendar.day_of(application.received_at),
        later_steps=[
            Step(_("Application accepted"), start is not None),
            booking(start),
            Step(_("Service started"), application.status == _Status.STARTED, done_on(start)),
        ],
        notes=notes,
        is_cancelled=application.status == _Status.WITHDRAWN,
        may_cancel=may_withdraw_application(application),
    )


def _may_serve_another(line: WorkAgreement, web: WebRequest) -> bool:
    """An application takes over a line by its address. A name that was typed proves nothing."""
    if line.application is None:
        return False
    return web.account is None or web.account.customer_id != line.application.customer_id


def _of_alert(web: WebRequest) -> Progress:
    closed = Alert.objects.filter(key=alert_key(web)).exclude(closed_at=None).first()
    if closed and not closed.resolution.startswith(WITHDRAWN_BY):
        return _with_staff(web)
    return of_agreement(_stand_in(web, Stage.CANCELLED if closed else Stage.REQUESTED))


def _with_staff(web: WebRequest) -> Progress:
    return replace(
        of_agreement(_stand_in(web, Stage.REQUESTED)),
        later_steps=[Step(_("Passed to our staff"), True)],
        notes=[_("This page no longer follows your request. Please call us for the latest.")],
        may_cancel=False,
    )


def _stand_in(web: WebRequest, stage: Stage) -> WorkAgreement:
    """Never saved. It makes a request with no agreement to show read like any other."""
    return WorkAgreement(kind=WorkKind.LINE.value, stage=stage.value, requested_date=web.date)
