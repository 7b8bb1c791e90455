"""The regulator's seasonal order: a set payment keeps or restores service, and the rest waits."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys, record
from accounts.rules.premises import Gas
from billing.documents import arrangements as words
from billing.models import IncomePlan, Payment, SpecialReconnection
from billing.operations.charges import has_fee
from billing.operations.notices import send_notice
from billing.operations.payments import NewPayment, take_payment
from billing.operations.plans import PlanChoice, put_on_plan, require_in_service
from billing.operations.standing import announce, close_plan
from billing.queries import arrangements
from billing.queries.balances import past_due
from common.money import NO_MONEY, format_money, round_money
from common.outcomes import Stored
from common.refusals import Refusal
from tariffs.book import version_on
from tariffs.book.plans import ReconnectOrder

_FEE = "reconnection"


class Offer(NamedTuple):
    order: ReconnectOrder
    toward_debt: Decimal
    toward_fee: Decimal
    rest: Decimal
    """Of the debt. The fee is no part of it, since that is posted when the gas is back on."""

    @property
    def payment(self) -> Decimal:
        return self.toward_debt + self.toward_fee


def offer_to(account: Account, today: date) -> Offer:
    """Refuses if the account may not use the order."""
    order = version_on(account.utility.book.reconnect_orders, today)
    if order is None:
        raise Refusal(f"The book of {account.utility} has no reconnect order in season on {today}.")
    if account.customer_class not in order.classes:
        raise Refusal(f"The {order.title} is only for {' or '.join(order.classes)} accounts.")
    require_in_service(account, today)
    uses = arrangements.special_reconnections().filter(
        account__customer=account.customer_id, date__range=(order.effective, order.until)
    )
    if used := uses.first():
        raise Refusal(f"This customer used the {order.title} on {used.date}: once is the most.")
    if isinstance(member := arrangements.open_plan(account), IncomePlan):
        debt = arrangements.instalments_behind(member, due_before=today, today=today)
    else:
        debt = arrangements.billed_debt(account) if past_due(account, today) else NO_MONEY
    if not debt:
        raise Refusal(f"Account {account.number} has nothing past due.")
    toward_debt = round_money(min(debt, order.payment))
    return Offer(order, toward_debt, fee_under(order, account, today), debt - toward_debt)


def fee_under(order: ReconnectOrder, account: Account, today: date) -> Decimal:
    """The part of the reconnection charge that is paid up front."""
    if account.premises.gas == Gas.ON or not has_fee(account, _FEE, today):
        return NO_MONEY
    return round_money(min(account.utility.tariff.rate_fee(_FEE, today).total, order.fee_limit))


@transaction.atomic
def use_reconnect_order(
    account: Account,
    choice: PlanChoice,
    *,
    amount: Decimal,
    reference: str,
    method: str,
    actor: str,
    today: date,
) -> SpecialReconnection:
    """Takes the payment and puts the rest on the chosen plan. An income plan's member stays on."""
    lock_keys(list(account.customer.accounts.values_list("pk", flat=True)))
    account = lock_account(account)
    offer = offer_to(account, today)
    title = offer.order.title
    if amount != offer.payment:
        raise Refusal(
            f"The {title} takes {format_money(offer.payment)}, not {format_money(amount)}."
        )
    _make_way(account, offer, actor=actor, today=today)
    payment = NewPayment(account, today, amount, reference, method)
    if take_payment(payment, actor=actor) is Stored.ALREADY_THERE:
        raise Refusal(f"Payment {reference} is on record already. Give another reference.")
    taken = account.payments.get(reference=reference)
    return _complete(account, offer, choice, taken, actor=actor, today=today)


def use_order_with_payment(
    account: Account, offer: Offer, choice: PlanChoice, payment: Payment, *, actor: str, today: date
) -> SpecialReconnection:
    """For a payment that is posted already. The caller holds the lock, and has made the offer."""
    _make_way(account, offer, actor=actor, today=today)
    return _complete(account, offer, choice, payment, actor=actor, today=today)


def _make_way(account: Account, offer: Offer, *, actor: str, today: date) -> None:
    current = arrangements.open_plan(account)
    if isinstance(current, IncomePlan):
        _postpone(current, offer.rest, today)
    elif current:
        close_plan(current, f"Replaced under the {offer.order.title}.", actor=actor, today=today)


def _complete(
    account: Account, offer: Offer, choice: PlanChoice, payment: Payment, *, actor: str, today: date
) -> SpecialReconnection:
    title, amount, plan = offer.order.title, offer.payment, None
    letter = words.reconnect_order_used(title, amount, offer.toward_fee)
    send_notice(account, *letter, today=today, amount=amount)
    if offer.rest and not isinstance(arrangements.open_plan(account), IncomePlan):
        plan = put_on_plan(account, choice, offer.rest, actor=actor, today=today)
    use = SpecialReconnection.objects.create(
        account=account,
        date=today,
        payment=payment,
        fee_limit=round_money(offer.order.fee_limit),
        fee_paid=offer.toward_fee,
        plan=plan,
    )
    record(account, f"Used the {title}, and paid {format_money(amount)}.", actor=actor)
    announce(account, actor=actor, today=today)
    return use


def _postpone(member: IncomePlan, missed: Decimal, today: date) -> None:
    terms = version_on(member.account.utility.book.income_plan, today)
    grace = timedelta(days=terms.anniversary_grace_days if terms else 0)
    member.postponed, member.postponed_until = missed, max(member.anniversary, today) + grace
    member.save(update_fields=["postponed", "postponed_until"])
