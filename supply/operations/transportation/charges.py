"""Money beside the monthly settlement: pipelines' costs, and an agreement's last balance."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.operations.records import record
from billing.models import Posting
from billing.operations.charges import post_line, reverse_posting
from billing.operations.invoices import send_invoice
from billing.operations.limits import Stake, limited
from billing.rules.chart import GL, Kind
from billing.rules.limits import Limited
from common.money import NO_MONEY, format_money, round_money, to_money
from common.numbers import EXACT, ONE, grouped
from common.refusals import Refusal, refuse_if_any, require_reason
from common.shares import apportion
from supply.models import TransportAgreement, TransportCharge
from supply.operations.transportation.records import lock_agreement
from supply.queries.transportation.agreements import (
    balanced_with,
    days_served,
    gas_balance,
    is_wound_up,
    live_settlements,
)
from supply.rules.transportation.settlements import Item, Taxed, taxed, terms_for_month
from tariffs.book import Category
from tariffs.rating import Line

GL_OF: dict[str, GL] = {Item.SHORTFALL: GL.IMBALANCE_REVENUE, Item.SURPLUS: GL.GAS_PURCHASED}


def post_taxed(
    agreement: TransportAgreement, charge: Taxed, gl: GL, *, reason: str, actor: str, today: date
) -> Posting | None:
    """For the next bill, or with an invoice if no bill is to come. None if it comes to nothing."""
    line, taxes = charge
    if not line.amount:
        return None
    account, kind = agreement.account, Kind.TRANSPORTATION
    posting = post_line(
        account, kind, line, gl=gl, taxes=taxes, today=today, actor=actor, reason=reason
    )
    if posting.due_date:
        send_invoice(posting, today=today)
    return posting


@transaction.atomic
def pass_on_cost(
    agreement: TransportAgreement,
    day: date,
    amount: Decimal,
    *,
    reference: str,
    whole_group: bool = False,
    reason: str,
    actor: str,
    today: date,
) -> list[TransportCharge]:
    """A penalty or overrun that the customer caused on a day. A group shares by consumption."""
    require_reason(reason)
    agreement, month = lock_agreement(agreement), day.replace(day=1)
    pool = balanced_with(agreement, month) if whole_group else [agreement]
    reasons = []
    if to_money(amount, "The amount") <= 0:
        reasons.append("The amount must be more than zero.")
    if (
        not ((days := days_served(agreement, month)) and days.start <= day < days.end)
        or day > today
    ):
        reasons.append(f"The agreement has carried no gas on {day}.")
    if not (reference := reference.strip()):
        reasons.append("Give the pipeline's reference, so that its cost is passed on only once.")
    elif TransportCharge.objects.filter(
        agreement__in=pool, reference__iexact=reference, reversed=False
    ):
        reasons.append(f"{reference} has been passed on already.")
    refuse_if_any(reasons)
    tariff = agreement.utility.tariff
    terms = terms_for_month(tariff.book, month)
    fee = terms.balancing.pipeline_fee
    whole = tariff.rate_fee(fee, today, cost=amount).lines[0]
    note = f"For {day}, reference {reference}: {reason}"
    note += f". A share of the group's {format_money(amount)}" if pool[1:] else ""
    charges = []
    for each, share in zip(pool, apportion(amount, _weights(pool, month), 2), strict=True):
        charge = taxed(tariff, fee, whole._replace(rate=share, amount=share, note=note), today)
        posting = post_taxed(
            each, charge, GL.PIPELINE_COSTS, reason=reason, actor=actor, today=today
        )
        words = f"{whole.description}, {reference}"
        charges.append(
            each.charges.create(date=today, description=words, reference=reference, posting=posting)
        )
        record(each.account, f"Passed on: {words}.", actor=actor, reason=reason)
    return charges


def _closed_out(agreement: TransportAgreement, charge: TransportCharge) -> Stake:
    amount = charge.posting.amount if charge.posting else NO_MONEY
    return Stake(agreement.account, amount, f"{charge.description}, {format_money(amount)}")


@limited(Limited.ADJUSTMENT, _closed_out)
@transaction.atomic
def close_out(
    agreement: TransportAgreement, price: Decimal, *, reason: str, actor: str, today: date
) -> TransportCharge:
    """The tariff sets no price for what is left at the end. Zero is gas made good in kind."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    if not is_wound_up(agreement):
        raise Refusal("A balance is closed out once the agreement's last month is settled.")
    if not (left := gas_balance(agreement)):
        raise Refusal("No gas is left to close out.")
    if price < 0:
        raise Refusal("The price cannot be negative.")
    tariff, unit = agreement.utility.tariff, agreement.unit_label
    terms = terms_for_month(tariff.book, agreement.settled_until)
    item, rate = (Item.SURPLUS, -price) if left > 0 else (Item.SHORTFALL, price)
    amount, words = round_money(EXACT.multiply(abs(left), rate)), f"Final {item} closed out"
    line = Line(
        item.value, words, abs(left), unit, rate, amount, terms.source, Category.GAS, "As agreed"
    )
    charge = taxed(tariff, terms.balancing.shortfall_fee, line, today)
    posting = post_taxed(agreement, charge, GL_OF[item], reason=reason, actor=actor, today=today)
    words += f", {grouped(abs(left))} {unit}{'' if price else ' in kind'}"
    record(agreement.account, f"{words}.", actor=actor, reason=reason)
    return agreement.charges.create(date=today, description=words, closed_out=left, posting=posting)


def _reversed(charge: TransportCharge, _: None) -> Stake:
    stake = _closed_out(charge.agreement, charge)
    return stake._replace(summary=f"Reverse {stake.summary}")


@limited(Limited.ADJUSTMENT, _reversed)
def reverse_transport_charge(
    charge: TransportCharge, *, reason: str, actor: str, today: date
) -> None:
    """To waive it, or to enter it afresh."""
    undo_charge(charge, reason=reason, actor=actor, today=today)


@transaction.atomic
def undo_charge(charge: TransportCharge, *, reason: str, actor: str, today: date) -> None:
    """With no limit, for a correction that leaves the charge without its ground."""
    require_reason(reason)
    agreement = lock_agreement(charge.agreement)
    if not agreement.charges.filter(pk=charge.pk, reversed=False).update(reversed=True):
        raise Refusal("That has been reversed already.")
    if charge.posting:
        reverse_posting(charge.posting, reason=reason, actor=actor, today=today)
    record(agreement.account, f"Reversed: {charge.description}.", actor=actor, reason=reason)


def _weights(pool: list[TransportAgreement], month: date) -> list[Decimal]:
    if len(pool) == 1:
        return [ONE]
    settled = [live_settlements(each).filter(month=month).first() for each in pool]
    if not all(settled):
        raise Refusal(f"A group shares by its consumption, so settle {month:%B %Y} first.")
    return [each.consumed for each in settled if each]
