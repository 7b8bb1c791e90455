"""Asking for service, or for an estimate, at an address that may be anybody's.

So no answer depends on what is on record there, and nothing changes there until staff act.
"""

from contextlib import suppress
from datetime import date, datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.records import lock_account, record
from billing.documents.wording import signed_mail
from common import outbox
from common.refusals import Refusal
from orders.models import Application, Participant, WorkAgreement
from orders.operations import withdrawals
from orders.operations.applications import UNDECIDED, receive_for_review
from orders.operations.extensions.requests import request_extension
from orders.operations.service_lines.requests import (
    Applicant,
    UnderWay,
    request_for_account,
    request_for_newcomer,
)
from orders.operations.stops import request_stop
from orders.queries.requests import accounts_at
from orders.rules.service_lines import WorkKind
from portal.models import WebRequest
from portal.operations.access import grant_access
from portal.operations.settings import redirect_mail
from portal.progress.web import WITHDRAWN_BY, alert_key


@transaction.atomic
def apply_online(
    web: WebRequest,
    applicant: Applicant,
    *,
    wanted_date: date,
    customer_class: str,
    needs_line: bool,
    actor: str,
    now: datetime,
) -> None:
    """Saves `web`. One that is made from an account is made as that account's customer."""
    if account := web.account and lock_account(web.account):
        live = (*UNDECIDED, Application.Status.ACCEPTED)
        if account.web_requests.filter(address__iexact=web.address, application__status__in=live):
            raise Refusal(_("You have asked for service at that address already."))
        record(account, f"Applied for service at {web.address}.", actor=actor)
    application = Application(
        utility=web.utility,
        customer=account.customer if account else None,
        address=web.address,
        wanted_date=wanted_date,
        customer_class=customer_class,
        needs_line=needs_line,
        **vars(applicant),
    )
    web.application = receive_for_review(application, now=now)
    web.save()


@transaction.atomic
def move_service(
    web: WebRequest,
    applicant: Applicant,
    *,
    stop_date: date,
    start_date: date,
    needs_line: bool,
    forward_mail: bool = False,
    actor: str,
    now: datetime,
) -> None:
    """Both requests or neither. From then on each goes its own way."""
    account = web.account
    assert account
    if web.address.casefold() == account.premises.address.casefold():
        raise Refusal(_("That is the address you are leaving. Enter the one you are moving to."))
    if forward_mail:
        assert web.user
        redirect_mail(web.user, account, web.address, actor=actor)
    request_stop(account, stop_date, actor=actor, now=now)
    apply_online(
        web,
        applicant,
        wanted_date=start_date,
        customer_class=account.customer_class,
        needs_line=needs_line,
        actor=actor,
        now=now,
    )


@transaction.atomic
def ask_for_line(
    web: WebRequest, applicant: Applicant, *, details: str, actor: str, now: datetime
) -> None:
    """Where the address is known, staff are told, and the applicant sees no difference."""
    if not accounts_at(web.utility, web.address).exists():
        with suppress(UnderWay):
            web.agreement = request_for_newcomer(
                web.utility,
                WorkKind.LINE,
                applicant,
                web.address,
                description=details,
                actor=actor,
                today=web.date,
            )
    web.save()
    wanted = "a service line"
    if web.agreement is None:
        wanted += " (no agreement was opened, as the address has had gas or has a request open)"
    _tell_staff(web, applicant, wanted, details, now)


@transaction.atomic
def ask_for_main(
    web: WebRequest, applicant: Applicant, *, details: str, actor: str, now: datetime
) -> None:
    web.participant = Participant(
        name=applicant.name, address=web.address, mailing_address=applicant.mailing_address
    )
    request_extension(web.utility, web.address, web.participant, actor=actor, today=web.date)
    web.save()
    _tell_staff(web, applicant, "a main extension", details, now)


@transaction.atomic
def ask_for_valve(account: Account, *, details: str, actor: str, now: datetime) -> WorkAgreement:
    today = account.utility.calendar.day_of(now)
    valve = request_for_account(
        account, WorkKind.VALVE, description=details, actor=actor, today=today
    )
    topic, text = (
        "A valve was asked for on the web",
        f"{valve} needs an estimate. {details}".strip(),
    )
    key = f"valve:{valve.pk}"
    raise_alert(account.utility, topic, text, key=key, now=now, account=account, about=valve)
    return valve


@transaction.atomic
def call_off_work(agreement: WorkAgreement, *, actor: str, now: datetime) -> None:
    withdrawals.call_off_agreement(agreement, actor=actor, now=now)
    _close(Alert.objects.filter(key=f"valve:{agreement.pk}"), actor, now)


@transaction.atomic
def call_off_web_request(web: WebRequest, *, actor: str, now: datetime) -> None:
    if web.application:
        withdrawals.call_off_application(web.application, actor=actor, now=now)
    elif web.agreement:
        withdrawals.call_off_agreement(web.agreement, actor=actor, now=now)
    elif web.participant:
        withdrawals.call_off_extension(web.participant, actor=actor, now=now)
    _close(Alert.objects.filter(key=alert_key(web)), actor, now)


def mail_link(web: WebRequest, link: str, *, to: str) -> None:
    """It holds nothing that the visitor typed, since the address may be another person's."""
    lines = [
        _("We have received your request. Follow it, or cancel it, at this private link:"),
        link,
        _("If you did not ask us for anything, you can ignore this message."),
    ]
    subject = _("Your request to %(utility)s") % {"utility": web.utility.name}
    key, text = f"web-request:{web.pk}", "\n\n".join(lines)
    outbox.queue([signed_mail(web.utility, key=key, to=to, subject=subject, text=text)])


def link_new_account(account: Account, *, actor: str) -> None:
    """Not if the login has lost the account that it applied from, or the customer is another."""
    web = WebRequest.objects.filter(
        application__account=account, account__customer=account.customer_id
    ).first()
    if web and web.user and web.user.accesses.filter(account=web.account_id).exists():
        grant_access(web.user, account, actor=actor, reason="Applied for it while signed in.")


def _tell_staff(
    web: WebRequest, applicant: Applicant, wanted: str, details: str, now: datetime
) -> None:
    who = ", ".join(filter(None, vars(applicant).values()))
    raise_alert(
        web.utility,
        "An estimate was asked for on the web",
        f"{who}, asks about {wanted} at {web.address}. {details}".strip(),
        key=alert_key(web),
        now=now,
        account=web.account,
        about=web.participant.extension if web.participant else web.agreement,
    )


def _close(alerts: QuerySet[Alert], actor: str, now: datetime) -> None:
    close_alerts(alerts, resolution=f"{WITHDRAWN_BY} {actor}.", now=now)
