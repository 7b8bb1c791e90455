"""Carrying accounts along from delinquency to an order, a day at a time."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.records import lock_account
from accounts.rules.premises import Gas
from billing.models import Bill, Posting
from billing.operations.notices import record_postmark, send_notice, tenants_of
from billing.queries.arrangements import income_plans_on, payment_plans_on
from billing.queries.notices import failed_mail, notices_that_failed
from common.models import Message
from orders.documents import collections as letters
from orders.models import Case, Hold
from orders.operations.cases import everyone_owed_a_copy, give_notice, review_cases
from orders.operations.disconnections import order_disconnection
from orders.queries import guard
from orders.queries.arrears import arrears_of, still_owed
from orders.rules.guard import Contact, Guard
from orders.rules.orders import OPEN, Ground, Kind
from tariffs.book import version_on
from tariffs.models import Utility

_Step = Callable[[Account, str, datetime], int]


def review_open_cases(utility: Utility, today: date, actor: str) -> int:
    return _for_each(_with_cases_to_see_to(utility, today), _review, today, actor)


def give_notices(utility: Utility, today: date, actor: str) -> int:
    terms = version_on(utility.book.disconnection, today)
    if terms is None or Ground.NONPAYMENT not in terms.grounds:
        return 0
    overdue = Posting.objects.filter(open_amount__gt=0, regulated=True, due_date__lt=today)
    later_or_open = Q(status=Case.Status.OPEN) | Q(closed_date__gt=today)
    cases = Case.objects.filter(later_or_open, account=OuterRef("pk"), ground=Ground.NONPAYMENT)
    second_bills = Bill.objects.filter(
        account=OuterRef("pk"),
        status=Bill.Status.ISSUED,
        due_date__lt=today,
        previous_balance__gt=F("payments"),
    )
    may_be_delinquent = (
        ~Q(customer_class__in=terms.second_bill_classes)
        | Q(Exists(second_bills))
        | Q(pk__in=payment_plans_on(today).values("account"))
        | Q(pk__in=income_plans_on(today).values("account"))
    )
    accounts = utility.accounts.filter(
        may_be_delinquent,
        ~Exists(cases),
        pk__in=overdue.values("account"),
        end_date=None,
        premises__gas=Gas.ON,
    )
    return _for_each(accounts, _give_notice, today, actor)


def send_further_notices(utility: Utility, today: date, actor: str) -> int:
    return _for_each(_with_cases_to_see_to(utility, today), _send_further_notices, today, actor)


def raise_disconnections(utility: Utility, today: date, actor: str) -> int:
    """For nonpayment alone. On other grounds a person decides."""
    return _for_each(_with_cases_to_see_to(utility, today), _raise_order, today, actor)


def _with_cases_to_see_to(utility: Utility, today: date) -> QuerySet[Account]:
    """Payments and protections act at once, so most cases need nothing on most days."""
    if not Case.objects.filter(status=Case.Status.OPEN).exists():
        return Account.objects.none()
    its_own = Q(pk=OuterRef("notice")) | Q(pk=OuterRef("winter_notice"))
    is_late = Q(Exists(notices_that_failed().filter(its_own))) | Q(notice__postmark__isnull=False)
    alerts = Alert.objects.filter(account=OuterRef("account"), closed_at=None)
    is_moot = Q(account__end_date__isnull=False) | ~Q(account__premises__gas=Gas.ON)
    wanted = Q(quiet_until__lte=today) | is_late | Q(Exists(alerts)) | is_moot
    cases = Case.objects.filter(wanted, status=Case.Status.OPEN)
    return utility.accounts.filter(pk__in=cases.values("account"))


def _for_each(accounts: QuerySet[Account], step: _Step, today: date, actor: str) -> int:
    done = 0
    for key in list(accounts.order_by("pk").values_list("pk", flat=True)):
        with transaction.atomic():
            account = lock_account(Account(pk=key))
            calendar = account.utility.calendar
            # A round for an earlier day must not undo what a later one did.
            later = account.orders.filter(ground__gt="", requested_at__gt=calendar.closing(today))
            if not (later.exists() or account.notices.filter(date__gt=today).exists()):
                done += step(account, actor, calendar.opening(today))
    return done


def _review(account: Account, actor: str, now: datetime) -> int:
    for case in account.cases.filter(status=Case.Status.OPEN):
        _follow_failed_mail(case, actor, now)
    return review_cases(account, actor=actor, now=now)


def _follow_failed_mail(case: Case, actor: str, now: datetime) -> None:
    """A letter that went at a later attempt counts from today. One that has not is reported."""
    account = case.account
    for notice in filter(None, (case.notice, case.winter_notice)):
        failed, key = failed_mail(notice), f"unsent-notice:{notice.pk}"
        reported = Alert.objects.filter(key=key)
        if notice.postmark or not (failed or reported):
            continue
        if all(message.status == Message.Status.SENT for message in failed):
            record_postmark(notice, now.date(), actor=actor, today=now.date())
            close_alerts(reported, resolution="It has gone out.", now=now)
        elif notice.date < now.date():
            raise_alert(
                account.utility,
                "A notice could not be sent",
                f"{notice}, for account {account.number}, has not gone out, so its period has not "
                "begun. Mail it, and record the postmark.",
                key=key,
                now=now,
                account=account,
                about=notice,
            )


def _give_notice(account: Account, actor: str, now: datetime) -> int:
    """Not while it is protected on its own account: that notice would only alarm, then lapse."""
    today, terms = now.date(), guard.terms_of(account, now.date())
    if terms is None or guard.open_case(account, Ground.NONPAYMENT):
        return 0
    if any(guard.reasons_it_is_moot(account)) or not arrears_of(account, today, terms):
        return 0
    if any(
        each.first_day <= today <= (each.last_day or today) and each.name != Hold.Kind.WEATHER.label
        for each in guard.protections_of(account, Ground.NONPAYMENT)
    ):
        return 0
    give_notice(account, Ground.NONPAYMENT, actor=actor, today=today)
    return 1


def _send_further_notices(account: Account, actor: str, now: datetime) -> int:
    today, terms = now.date(), guard.terms_of(account, now.date())
    if terms is None or (case := guard.open_case(account, Ground.NONPAYMENT)) is None:
        return 0
    rules, sent = guard.guard_of(case, today, terms), 0
    if rules.notice_ends is None or today < rules.notice_ends:
        return 0
    earliest = _earliest_if_written_today(rules, today)
    is_unsent = case.winter_notice and not any(each.mailed for each in rules.standing.contacts)
    if rules.contact_ends is None and not is_unsent and _meets_winter(rules, today, earliest):
        owed = still_owed(case, today)
        case.winter_notice = send_notice(
            account,
            "winter-contact",
            *letters.winter_contact(case, owed, earliest, today),
            to=everyone_owed_a_copy(account, today),
            amount=owed,
            earliest_date=earliest,
            today=today,
        )
        sent += 1
    if rules.needs_tenants_notice and rules.tenants_notice_ends is None:
        case.tenants_notice = send_notice(
            account,
            "tenants",
            *letters.to_tenants(account, earliest),
            to=[tenants_of(account)],
            earliest_date=earliest,
            today=today,
        )
        sent += 1
    if sent:
        case.quiet_until = earliest
        case.save(update_fields=["winter_notice", "tenants_notice", "quiet_until"])
    return sent


def _earliest_if_written_today(rules: Guard, today: date) -> date:
    standing = rules.standing
    written = replace(
        standing,
        protections=(),
        contacts=[*standing.contacts, Contact(today, mailed=True)],
        tenants_notice=standing.tenants_notice if rules.tenants_notice_ends else today,
        county_told=standing.county_told or today,
    )
    return replace(rules, standing=written).first_day(today) or today


def _meets_winter(rules: Guard, today: date, earliest: date) -> bool:
    return rules.needs_contact(today) or rules.needs_contact(earliest)


def _raise_order(account: Account, actor: str, now: datetime) -> int:
    orders = account.orders.filter(kind=Kind.DISCONNECT, ground=Ground.NONPAYMENT)
    if orders.filter(status__in=OPEN).exists():
        return 0
    # One that staff cancelled today stays cancelled, even if the round is run again.
    if orders.filter(requested_at__gte=account.utility.calendar.at(now.date())).exists():
        return 0
    if not guard.may_disconnect(account, Ground.NONPAYMENT, now).is_ripe:
        return 0
    order_disconnection(account, Ground.NONPAYMENT, reason="", actor=actor, now=now)
    return 1
