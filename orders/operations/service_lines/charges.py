"""What an agreement posts. The caller holds its lock.

Deposits and invoices go to an account of their own, where they cannot make a gas bill late, take a
payment for gas or lead to a disconnection. Only what the tariff puts on the gas bill goes there.
"""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.premises import set_gas
from accounts.operations.records import lock_account
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from billing.documents.wording import day
from billing.models import Instalment, Posting
from billing.operations.charges import charge_fee, post_charge, usual_due_date
from billing.operations.invoices import send_invoice
from billing.operations.ledger import Ledger
from billing.operations.notices import send_notice
from billing.rules.chart import GL, Entry, Kind
from common.money import NO_MONEY, format_money, split_evenly
from common.refusals import Refusal
from orders.documents.service_lines import refund_due
from orders.models import WorkAgreement
from orders.operations.service_lines.records import invoice_account, note
from orders.queries.orders import actual_cost
from orders.queries.service_lines import is_applicants, terms_of, valve_terms
from orders.rules.service_lines import Stage, WorkKind, incremental_cost, last_day_to_pay


def ask_for_deposit(agreement: WorkAgreement, *, actor: str, today: date) -> None:
    if agreement.deposit:
        account = invoice_account(agreement, actor=actor, today=today)
        entries = [Entry(GL.WORK_DEPOSITS, agreement.deposit)]
        words = "payment before the work"
        send_invoice(_post(agreement, account, words, entries, actor, today, today), today=today)


def release_deposit(agreement: WorkAgreement, *, actor: str, today: date) -> None:
    """It settles the agreement's own charges first, and any of itself that was never paid."""
    if not agreement.deposit:
        return
    assert agreement.invoice_account
    key = lock_account(agreement.invoice_account).pk
    ledger = Ledger([key], today=today, actor=actor)
    own = set(agreement.postings.values_list("pk", flat=True))
    credit = ledger.post(
        key,
        Kind.CONSTRUCTION,
        f"{agreement}: payment before the work, credited",
        [Entry(GL.WORK_DEPOSITS, -agreement.deposit)],
        regulated=False,
        pays_first=[item for item in ledger.items(key) if item.id in own],
    )
    ledger.save()
    agreement.postings.add(credit.id)
    ledger.announce()


def complete(agreement: WorkAgreement, *, actor: str, today: date) -> None:
    """Its order is done: fixes the price, and charges it or leaves it for the gas account."""
    order, premises = agreement.order, agreement.premises
    assert order
    assert order.done_at
    agreement.stage, agreement.price = Stage.COMPLETED.value, _price(agreement)
    agreement.completed_date = done = agreement.utility.calendar.day_of(order.done_at)
    if agreement.kind == WorkKind.LINE and premises and premises.gas == Gas.CUT:
        set_gas(premises, Gas.OFF, done)
    summary = f"Completed on {done}, for {format_money(agreement.price)}."
    note(agreement, summary, actor=actor, today=today)
    if not (agreement.months and agreement.price):
        _charge_at_once(agreement, actor, today)
    elif (account := _account_for_payments(agreement)) or agreement.sold_date:
        start_payments(agreement, account, actor=actor, today=today)


def start_payments(
    agreement: WorkAgreement, gas_account: Account | None, *, actor: str, today: date
) -> None:
    """On the applicant's gas bills, or by invoice if they take no gas there."""
    agreement.gas_account = gas_account
    account = gas_account or invoice_account(agreement, actor=actor, today=today)
    schedule_payments(agreement, account, GL.CONTRIBUTIONS, actor=actor, today=today)
    if agreement.sold_date:
        call_in_balance(agreement, actor=actor, today=today)


def schedule_payments(
    agreement: WorkAgreement, account: Account, source: GL, *, actor: str, today: date
) -> None:
    assert agreement.price
    total, months = agreement.price, agreement.months
    entries = [Entry(source, total), Entry(GL.INSTALMENTS_DEFERRED, -total)]
    _post(agreement, account, f"{format_money(total)}, to be paid monthly", entries, actor, today)
    sheet = terms_of(agreement).source
    Instalment.objects.bulk_create(
        Instalment(
            account=account,
            series=agreement.series,
            number=number,
            description=f"Service line, payment {number} of {months} ({sheet})",
            amount=share,
            gl=GL.INSTALMENTS_DEFERRED.value,
            not_before=today,
        )
        for number, share in enumerate(split_evenly(total, months), 1)
        if share
    )
    agreement.charged_date = today
    summary = f"{months} monthly payments begin on account {account.number}."
    note(agreement, summary, actor=actor, today=today)


def call_in_balance(agreement: WorkAgreement, *, actor: str, today: date) -> None:
    """The payments to come give way to one charge, on the applicant's account."""
    account = agreement.gas_account or agreement.invoice_account
    assert account
    lock_account(account)
    waiting = Instalment.objects.filter(series=agreement.series, posting=None)
    if not (balance := sum((each.amount for each in waiting), NO_MONEY)):
        return
    waiting.delete()
    entries = [Entry(GL.INSTALMENTS_DEFERRED, balance)]
    words, due_date = "balance due on the sale of the premises", usual_due_date(account, today)
    send_invoice(_post(agreement, account, words, entries, actor, today, due_date), today=today)
    note(agreement, f"The balance of {format_money(balance)} fell due.", actor=actor, today=today)


def _price(agreement: WorkAgreement) -> Decimal:
    assert agreement.order
    assert agreement.estimate
    if agreement.order.waiver or agreement.franchise:
        return NO_MONEY
    if agreement.kind == WorkKind.LINE:
        return Decimal(agreement.estimate)
    if not (cost := actual_cost(agreement.order)):
        raise Refusal("This work is charged at its actual cost. Record its time and materials.")
    return incremental_cost(cost, agreement.standard_cost)


def _account_for_payments(agreement: WorkAgreement) -> Account | None:
    assert agreement.premises
    occupant = latest_account(agreement.premises)
    if occupant and not occupant.end_date and is_applicants(agreement, occupant):
        return occupant
    return agreement.gas_account


def _charge_at_once(agreement: WorkAgreement, actor: str, today: date) -> None:
    charge = _charge(agreement, actor, today) if agreement.price else None
    agreement.charged_date = today
    agreement.save()
    release_deposit(agreement, actor=actor, today=today)
    workings = _workings(agreement, charge)
    credits = agreement.postings.filter(open_amount__lt=0)
    if refund := -sum((each.open_amount for each in credits), NO_MONEY):
        assert agreement.invoice_account
        title, blocks = _("%s is complete") % agreement, refund_due(workings, refund)
        send_notice(agreement.invoice_account, "work-refund", title, blocks, today=today)
    elif charge:
        send_invoice(charge, today=today, workings=workings)


def _charge(agreement: WorkAgreement, actor: str, today: date) -> Posting:
    assert agreement.price
    assert agreement.completed_date
    account = invoice_account(agreement, actor=actor, today=today)
    if agreement.kind != WorkKind.VALVE:
        entries = [Entry(GL.CONTRIBUTIONS, agreement.price)]
        return _post(agreement, account, f"work at {agreement.address}", entries, actor, today)
    terms = valve_terms(agreement)
    agreement.gas_bill_date = last_day_to_pay(agreement.completed_date, terms) + date.resolution
    charge = charge_fee(
        account,
        terms.fee,
        cost=agreement.price,
        kind=Kind.CONSTRUCTION,
        due_date=today,
        regulated=False,
        actor=actor,
        today=today,
    )
    agreement.postings.add(charge)
    return charge


def _workings(agreement: WorkAgreement, charge: Posting | None) -> dict[str, str]:
    assert agreement.order
    assert agreement.completed_date
    figures = {_("Completed"): day(agreement.completed_date)}
    if agreement.gas_bill_date:
        figures[_("If unpaid, added to your gas bill from")] = day(agreement.gas_bill_date)
    if charge and agreement.kind != WorkKind.LINE:
        figures[_("Actual cost")] = format_money(actual_cost(agreement.order))
    if agreement.standard_cost:
        figures[_("Less the cost by common practice")] = format_money(agreement.standard_cost)
    if charge and agreement.price and (tax := charge.amount - agreement.price):
        figures[_("Tax")] = format_money(tax)
    return figures


def _post(
    agreement: WorkAgreement,
    account: Account,
    words: str,
    entries: list[Entry],
    actor: str,
    today: date,
    due_date: date | None = None,
) -> Posting:
    posting = post_charge(
        account,
        Kind.CONSTRUCTION,
        f"{agreement}: {words} ({terms_of(agreement).source})",
        entries,
        due_date=due_date,
        regulated=account == agreement.gas_account,
        actor=actor,
        today=today,
    )
    agreement.postings.add(posting)
    return posting
