"""Letters about deposits and guarantees."""

from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from billing.documents.wording import Wording, day
from billing.models import Deposit
from common.money import format_money
from common.numbers import grouped
from common.paper import Block, Details, Paragraph
from tariffs.book.deposits import Deposits


def request(deposit: Deposit, terms: Deposits) -> Wording:
    assert deposit.posting.due_date
    figures = {
        _("Deposit"): format_money(deposit.amount),
        _("Still to pay"): format_money(deposit.posting.open_amount),
        _("Due by"): day(deposit.posting.due_date),
    }
    opening = _(
        "We ask for a deposit as security for your gas bills. You may offer a guarantor instead."
    )
    blocks: list[Block] = [Paragraph(opening), Details(figures), *_your_rights(terms)]
    return Wording("deposit-request", _("A deposit on your account"), blocks)


def receipt(deposit: Deposit, terms: Deposits | None) -> Wording:
    assert deposit.paid_date
    figures = {
        _("Received from"): deposit.account.customer.name,
        _("Billing address"): deposit.account.mailing_address,
        _("Deposit"): format_money(deposit.amount),
        _("Paid in full on"): day(deposit.paid_date),
        _("First review"): day(deposit.review_date) if deposit.review_date else "",
    }
    blocks: list[Block] = [Details(figures), *(_your_rights(terms) if terms else ())]
    return Wording("deposit-receipt", _("Receipt for your deposit"), blocks)


def refund(deposit: Deposit, paid: Decimal) -> Wording:
    figures = {
        _("Deposit paid"): format_money(paid),
        _("Interest"): format_money(deposit.interest),
        _("Credited to your account"): format_money(paid + deposit.interest),
    }
    closing = _("It goes first to anything that you owe. You may ask us for the rest by check.")
    blocks: list[Block] = [Details(figures), Paragraph(closing)]
    return Wording("deposit-refund", _("We have returned your deposit"), blocks)


def guarantee(account: Account, terms: Deposits) -> Wording:
    text = _(
        "You have agreed in writing to guarantee the gas account of %(name)s, in place of a "
        "deposit. We will send you a copy of any disconnection notice. We review the account "
        "every %(months)s months, and will write to you when you are released (%(source)s)."
    ) % {"name": account.customer.name, "months": terms.review_months, "source": terms.source}
    return Wording("guarantee", _("Your guarantee"), [Paragraph(text)])


def release(account: Account) -> Wording:
    text = _("You are released from all further responsibility for the gas account of %(name)s.")
    blocks: list[Block] = [Paragraph(text % {"name": account.customer.name})]
    return Wording("guarantee-release", _("Your guarantee has ended"), blocks)


def _your_rights(terms: Deposits) -> list[Block]:
    figures = {
        "percent": grouped(terms.interest_percent),
        "days": terms.interest_after_days,
        "months": terms.review_months,
        "late": terms.most_late_payments,
        "source": terms.source,
    }
    interest = _("A deposit earns %(percent)s%% a year if we hold it for %(days)s days or more.")
    review = _(
        "We review your account every %(months)s months. We return the deposit with its interest "
        "if in that time your service was not disconnected for nonpayment, you paid late no more "
        "than %(late)s times, and nothing is past due. If your service ends first, it goes toward "
        "your final bill (%(source)s)."
    )
    return [Paragraph(interest % figures), Paragraph(review % figures)]
