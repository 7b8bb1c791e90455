"""Using the regulator's seasonal order online. Nothing changes until its payment is posted."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_account, record
from billing.operations.plans import PlanChoice
from billing.operations.reconnect_order import Offer, fee_under, use_order_with_payment
from billing.queries.arrangements import billed_debt, is_on_income_plan
from billing.queries.offers import plan_offers
from common.money import round_money
from common.refusals import Refusal
from orders.models import SeasonsOrderRequest
from orders.queries import seasons_order as queries
from orders.queries.arrears import ledger_mark
from tariffs.book.plans import ReconnectOrder

_TIME_TO_PAY = timedelta(days=3)


@transaction.atomic
def ask_for_seasons_order(account: Account, code: str, *, actor: str, now: datetime) -> Offer:
    """`code` names the plan for the rest. Asking again replaces the request."""
    account = lock_account(account)
    today = account.utility.calendar.day_of(now)
    if (offer := queries.offer_online(account, now)) is None:
        raise Refusal(_("You cannot use this online at present. Please call us."))
    if code not in {each.code for each in plan_offers(account, offer.rest, today)}:
        raise Refusal(_("That plan is not open to you. Please choose another."))
    SeasonsOrderRequest.objects.update_or_create(
        account=account,
        defaults={
            "date": today,
            "last_day": min(today + _TIME_TO_PAY, offer.order.until),
            "plan_code": code,
            "debt": offer.toward_debt + offer.rest,
            "ledger_mark": ledger_mark(account),
        },
    )
    record(account, f"Asked to use the {offer.order.title}, once it is paid for.", actor=actor)
    return offer


def honour_request(account: Account, *, actor: str, now: datetime) -> None:
    """It runs inside a payment, which it must never undo. The caller holds the account's lock."""
    today = account.utility.calendar.day_of(now)
    if (request := queries.live_request(account, today)) is None:
        return
    request.account = account
    order = queries.terms_of_request(request)
    if order is None or queries.left_to_pay(request, order, today) > 0:
        return
    # First, since using the order announces a change, and that leads back here.
    SeasonsOrderRequest.objects.filter(pk=request.pk).delete()
    try:
        with transaction.atomic():
            _use(request, order, actor=actor, today=today)
    except Refusal as refusal:
        raise_alert(
            account.utility,
            "A reconnect order could not be used",
            f"Account {account.number} asked for the {order.title} online, and has paid. "
            f"{refusal} Call the customer today.",
            key=f"seasons-order:{account.pk}:{request.ledger_mark}",
            now=now,
            account=account,
        )


def _use(request: SeasonsOrderRequest, order: ReconnectOrder, *, actor: str, today: date) -> None:
    """One who has paid the whole debt instead keeps the order for another time."""
    account = request.account
    toward_debt = round_money(order.payment) - queries.left_to_pay(request, order, today)
    fee = fee_under(order, account, today)
    rest = min(request.debt - toward_debt, billed_debt(account) + fee)
    if rest <= 0 or (payment := queries.payments_toward(request).last()) is None:
        return
    if queries.was_used(account, order) or is_on_income_plan(account, today):
        raise Refusal("Since asking, the customer has used it or has joined an income plan.")
    offer, choice = Offer(order, toward_debt, fee, rest), PlanChoice(request.plan_code)
    use_order_with_payment(account, offer, choice, payment, actor=actor, today=today)
