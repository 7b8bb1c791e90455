"""Carrying accounts along from delinquency to an order, a day at a time."""

from collections.abc import Callable
from datetime import date, datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from accounts.models import Account, Alert
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.chunks import in_chunks, keys_of
from accounts.operations.passing_over import passed_over_today
from accounts.rules.premises import Gas
from billing.models import Bill, Notice, Posting
from billing.operations.notices import record_postmark
from billing.queries.arrangements import income_plans_on, payment_plans_on
from billing.queries.notices import failed_mail, notices_that_failed
from common.models import Message
from orders.models import Case, Hold, Order
from orders.operations.cases import review_cases_of
from orders.operations.disconnections import order_those_ripe
from orders.operations.further_notices import write_again
from orders.operations.notices import open_cases
from orders.queries.dossiers import Dossiers
from orders.queries.guard import Standings, terms_of
from orders.rules.orders import OPEN, Ground, Kind
from tariffs.book import version_on
from tariffs.models import Utility

_UNSENT = "unsent-notice:"

_Step = Callable[[list[Account], str, datetime], int]


def review_open_cases(utility: Utility, today: date, actor: str) -> int:
    return _for_each(utility, _with_cases_to_see_to(utility, today), _review, today, actor)


def give_notices(utility: Utility, today: date, actor: str) -> int:
    terms = version_on(utility.book.disconnection, today)
    if terms is None or Ground.NONPAYMENT not in terms.grounds:
        return 0
    overdue = Posting.objects.filter(open_amount__gt=0, regulated=True, due_date__lt=today)
    if not overdue.exists():
        return 0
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
    return _for_each(utility, accounts, _give_notices, today, actor)


def send_further_notices(utility: Utility, today: date, actor: str) -> int:
    return _for_each(
        utility, _with_cases_to_see_to(utility, today), _send_further_notices, today, actor
    )


def raise_disconnections(utility: Utility, today: date, actor: str) -> int:
    """For nonpayment alone. On other grounds a person decides."""
    return _for_each(utility, _with_cases_to_see_to(utility, today), _raise_orders, today, actor)


def _with_cases_to_see_to(utility: Utility, today: date) -> QuerySet[Account]:
    """Payments and protections act at once, so most cases need nothing on most days."""
    if not Case.objects.filter(status=Case.Status.OPEN, account__utility=utility).exists():
        return Account.objects.none()
    its_own = Q(pk=OuterRef("notice")) | Q(pk=OuterRef("winter_notice"))
    is_late = Q(Exists(notices_that_failed().filter(its_own))) | Q(notice__postmark__isnull=False)
    alerts = Alert.objects.filter(account=OuterRef("account"), closed_at=None)
    is_moot = Q(account__end_date__isnull=False) | ~Q(account__premises__gas=Gas.ON)
    wanted = Q(quiet_until__lte=today) | is_late | Q(Exists(alerts)) | is_moot
    cases = Case.objects.filter(wanted, status=Case.Status.OPEN)
    return utility.accounts.filter(pk__in=cases.values("account"))


def _for_each(
    utility: Utility, candidates: QuerySet[Account], step: _Step, today: date, actor: str
) -> int:
    calendar = utility.calendar

    def work(keys: list[int]) -> int:
        # A round for an earlier day must not undo what a later one did.
        orders = Order.objects.filter(ground__gt="", requested_at__gt=calendar.closing(today))
        notices = Notice.objects.filter(date__gt=today)
        ahead = {*_accounts_of(orders, keys), *_accounts_of(notices, keys)}
        rest = utility.accounts.filter(pk__in=set(keys) - ahead).order_by("pk")
        accounts = list(rest.select_related("customer", "premises"))
        return step(accounts, actor, calendar.opening(today)) if accounts else 0

    return in_chunks(keys_of(candidates), work)


def _accounts_of(rows: QuerySet[Order] | QuerySet[Notice], keys: list[int]) -> set[int | None]:
    return set(rows.filter(account__in=keys).values_list("account", flat=True))


def _review(accounts: list[Account], actor: str, now: datetime) -> int:
    dossiers = Dossiers(accounts)
    alerts = Alert.objects.filter(account__in=accounts, key__startswith=_UNSENT)
    reported = set(alerts.values_list("key", flat=True))
    for case in dossiers.cases:
        for notice in filter(None, (case.notice, case.winter_notice)):
            is_in_doubt = not dossiers.went_out(notice) or f"{_UNSENT}{notice.pk}" in reported
            if is_in_doubt and not notice.postmark:
                _follow_failed_mail(case.account, notice, actor, now)
    return review_cases_of(accounts, actor=actor, now=now)


def _follow_failed_mail(account: Account, notice: Notice, actor: str, now: datetime) -> None:
    """A letter that went at a later attempt counts from today. One that has not is reported."""
    key = f"{_UNSENT}{notice.pk}"
    if all(message.status == Message.Status.SENT for message in failed_mail(notice)):
        record_postmark(notice, now.date(), actor=actor, today=now.date())
        close_alerts(Alert.objects.filter(key=key), resolution="It has gone out.", now=now)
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


def _give_notices(accounts: list[Account], actor: str, now: datetime) -> int:
    standings = Standings(accounts, now.date())
    due = [account for account in accounts if _is_due_a_notice(account, standings)]
    return len(open_cases(due, Ground.NONPAYMENT, standings.debts, actor=actor)) if due else 0


def _is_due_a_notice(account: Account, standings: Standings) -> bool:
    """Not while it is protected on its own account: that notice would only alarm, then lapse."""
    today, dossiers = standings.day, standings.dossiers
    if (terms := terms_of(account, today)) is None or dossiers.case(account, Ground.NONPAYMENT):
        return False
    if any(dossiers.reasons_it_is_moot(account)) or not standings.debts.arrears(account, terms):
        return False
    return not any(
        each.first_day <= today <= (each.last_day or today) and each.name != Hold.Kind.WEATHER.label
        for each in standings.protections(account, Ground.NONPAYMENT)
    )


def _send_further_notices(accounts: list[Account], actor: str, now: datetime) -> int:
    return write_again(accounts, now.date())


def _raise_orders(accounts: list[Account], actor: str, now: datetime) -> int:
    # One that staff cancelled today stays cancelled, even if the round is run again.
    is_todays = Q(requested_at__gte=accounts[0].utility.calendar.at(now.date()))
    orders = Order.objects.filter(
        Q(status__in=OPEN) | is_todays, kind=Kind.DISCONNECT, ground=Ground.NONPAYMENT
    )
    keys = [account.pk for account in accounts]
    # The step that passed an account over might have cured it, as by returning a deposit.
    left_alone = _accounts_of(orders, keys) | passed_over_today(keys)
    rest = [account for account in accounts if account.pk not in left_alone]
    return order_those_ripe(rest, actor=actor, now=now) if rest else 0
