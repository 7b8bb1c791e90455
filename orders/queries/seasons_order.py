"""Whether a customer may use the regulator's seasonal order without calling."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from accounts.models import Account
from billing.models import Payment, SpecialReconnection
from billing.operations.reconnect_order import Offer, fee_under, offer_to
from billing.queries.arrangements import is_on_income_plan, standard_plans
from common.money import NO_MONEY, round_money
from common.refusals import Refusal
from orders.models import SeasonsOrderRequest
from orders.queries.certificates import unpaid_returned_payment
from orders.queries.standing import AccountStanding, account_standing
from orders.rules.orders import Ground
from tariffs.book import version_on
from tariffs.book.plans import ReconnectOrder


def helpful_offer(account: Account, now: datetime) -> Offer | None:
    """Only where it asks for less, and nothing but money is in the way."""
    try:
        offer = offer_to(account, account.utility.calendar.day_of(now))
    except Refusal:
        return None
    standing = account_standing(account, now)
    helps = offer.rest and offer.payment < standing.to_pay and _is_for_debt(account, standing)
    return offer if helps else None


def offer_online(account: Account, now: datetime) -> Offer | None:
    offer, today = helpful_offer(account, now), account.utility.calendar.day_of(now)
    return None if offer is None or needs_staff(account, offer.order, today) else offer


def needs_staff(account: Account, order: ReconnectOrder, today: date) -> bool:
    return (
        is_on_income_plan(account, today)
        or not standard_plans(account, today)
        or unpaid_returned_payment(account) is not None
        or was_used(account, order)
    )


def was_used(account: Account, order: ReconnectOrder) -> bool:
    """Even a use whose payment came back counts online, or bad payments could repeat it."""
    return SpecialReconnection.objects.filter(
        account__customer=account.customer_id, date__range=(order.effective, order.until)
    ).exists()


def live_request(account: Account, today: date) -> SeasonsOrderRequest | None:
    return SeasonsOrderRequest.objects.filter(account=account, last_day__gte=today).first()


def terms_of_request(request: SeasonsOrderRequest) -> ReconnectOrder | None:
    return version_on(request.account.utility.book.reconnect_orders, request.date)


def payments_toward(request: SeasonsOrderRequest) -> QuerySet[Payment]:
    since = request.account.payments.filter(posting__pk__gt=request.ledger_mark)
    return since.filter(posting__reversal=None).order_by("pk")


def left_to_pay(request: SeasonsOrderRequest, order: ReconnectOrder, today: date) -> Decimal:
    """Negative if more was paid. It grows by part of the fee if the gas goes off meanwhile."""
    paid = sum((each.amount for each in payments_toward(request)), NO_MONEY)
    return round_money(order.payment) + fee_under(order, request.account, today) - paid


def _is_for_debt(account: Account, standing: AccountStanding) -> bool:
    if restoration := standing.restoration:
        grounds = account.shutoffs.filter(restored_at=None).values_list("ground", flat=True)
        return set(grounds) == {Ground.NONPAYMENT} and not restoration.obstacles
    return any(each.case and each.ground is Ground.NONPAYMENT for each in standing.threats)
