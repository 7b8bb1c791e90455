"""What follows the work: monthly payments, a sale, and a valve that goes unpaid."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account, Premises
from accounts.operations.passing_over import act_in_turn
from accounts.operations.records import lock_accounts
from billing.models import Instalment, Posting
from billing.operations.invoices import send_invoice
from billing.operations.ledger import Ledger
from billing.operations.notices import send_notice
from billing.queries.balances import has_had_last_bill
from billing.rules.chart import GL, Entry, Kind
from common.money import NO_MONEY, format_money
from common.refusals import Refusal
from orders.documents.service_lines import moved_to_bill
from orders.models import Application, Order, WorkAgreement
from orders.operations.service_lines import charges
from orders.operations.service_lines.records import lock_agreement, note
from orders.queries.service_lines import is_applicants, lines_at, unpaid
from orders.rules.orders import Status
from orders.rules.service_lines import UNSIGNED, Stage, is_same_name
from tariffs.models import Utility


def charge_for_order(order: Order, *, actor: str, today: date) -> None:
    if agreement := WorkAgreement.objects.filter(order=order, stage=Stage.SIGNED).first():
        charges.complete(lock_agreement(agreement), actor=actor, today=today)


def start_with_service(account: Account, *, actor: str, today: date) -> None:
    """Payments are the applicant's. If another has the gas, the applicant gets invoices."""
    for line in lines_at(account.premises).filter(stage=Stage.COMPLETED, charged_date=None):
        locked = lock_agreement(line)
        theirs = account if is_applicants(locked, account) else None
        charges.start_payments(locked, theirs, actor=actor, today=today)


@transaction.atomic
def start_by_invoice(agreement: WorkAgreement, *, actor: str, today: date) -> None:
    """For a line that is laid, but at which nobody has taken gas."""
    agreement = lock_agreement(agreement, [Stage.COMPLETED])
    if agreement.charged_date:
        raise Refusal(f"{agreement} has been charged since {agreement.charged_date}.")
    charges.start_payments(agreement, None, actor=actor, today=today)


def call_in_on_sale(premises: Premises, *, actor: str, today: date) -> None:
    """A line that is not laid yet falls due whole when it is."""
    monthly = lines_at(premises).filter(months__gt=0, sold_date=None).exclude(stage__in=UNSIGNED)
    for line in map(lock_agreement, monthly):
        # A second record of the owner who signed is not a buyer.
        if premises.owner and is_same_name(premises.owner.name, line.signed_by):
            continue
        line.sold_date = today
        note(line, "The premises changed owner.", actor=actor, today=today)
        if line.charged_date and line.price:
            charges.call_in_balance(line, actor=actor, today=today)
        elif line.price:
            charges.start_payments(line, None, actor=actor, today=today)


def move_valves_to_bills(utility: Utility, today: date, actor: str) -> int:
    """A daily step. Money sent to the invoice after that follows the debt to the gas account."""
    open_items = Posting.objects.filter(account=OuterRef("invoice_account")).exclude(open_amount=0)
    due = utility.work_agreements.filter(Exists(open_items), gas_bill_date__lte=today)
    return act_in_turn(
        due.order_by("pk"), lambda each: _move_to_bill(each, actor, today), _account_of
    )


def invoice_monthly_payments(utility: Utility, today: date, actor: str) -> int:
    """A daily step, for those posted to an account that has no bill to show them."""
    unasked = Instalment.objects.filter(
        account__utility=utility,
        series__startswith=WorkAgreement.SERIES,
        posting__open_amount__gt=0,
        posting__shown_on=None,
        posting__work_agreements=None,
    )
    return act_in_turn(unasked.order_by("pk"), lambda each: _invoice(each, today))


def drop_withdrawn_requests(utility: Utility, today: date, actor: str) -> int:
    """A daily step, for lines that only a withdrawn application had asked for."""
    withdrawn = Q(application__status=Application.Status.WITHDRAWN, order__status=Status.CANCELLED)
    unwanted = utility.work_agreements.filter(withdrawn, stage=Stage.REQUESTED)
    return act_in_turn(unwanted, lambda each: _drop(each, actor, today), _account_of)


def _account_of(agreement: WorkAgreement) -> int | None:
    return agreement.gas_account_id or agreement.invoice_account_id


@transaction.atomic
def _drop(agreement: WorkAgreement, actor: str, today: date) -> bool:
    agreement = lock_agreement(agreement)
    if agreement.stage != Stage.REQUESTED:
        return False
    agreement.stage = Stage.CANCELLED.value
    note(agreement, "Cancelled: its application was withdrawn.", actor=actor, today=today)
    return True


@transaction.atomic
def _invoice(instalment: Instalment, today: date) -> bool:
    key = int(instalment.series.removeprefix(WorkAgreement.SERIES))
    agreement, charge = lock_agreement(WorkAgreement.objects.get(pk=key)), instalment.posting
    assert charge
    if agreement.postings.contains(charge):
        return False
    agreement.postings.add(charge)
    send_invoice(charge, today=today)
    return True


@transaction.atomic
def _move_to_bill(agreement: WorkAgreement, actor: str, today: date) -> bool:
    agreement = lock_agreement(agreement)
    assert agreement.gas_account
    assert agreement.invoice_account
    gas, invoices = lock_accounts([agreement.gas_account, agreement.invoice_account])
    ledger = Ledger([gas.pk, invoices.pk], today=today, actor=actor)
    earlier = agreement.postings.filter(account=gas)
    if owed := unpaid(agreement):
        if has_had_last_bill(gas):
            return False
        amount, words = owed, f"{agreement}: unpaid balance"
    else:
        moved = sum((each.amount for each in earlier), NO_MONEY)
        amount, words = max(ledger.balance(invoices.pk), -moved), f"{agreement}: paid by invoice"
        if amount >= 0:
            return False
    _transfer(agreement, ledger, amount, words)
    summary = f"Moved {format_money(amount)} to account {gas.number}."
    note(agreement, summary, actor=actor, today=today)
    if amount > 0:
        title = "Your valve's balance is going on your gas bill"
        blocks = moved_to_bill(agreement, amount)
        send_notice(gas, "valve-unpaid", title, blocks, amount=amount, today=today)
    return True


def _transfer(agreement: WorkAgreement, ledger: Ledger, amount: Decimal, words: str) -> None:
    assert agreement.gas_account
    assert agreement.invoice_account_id
    gas, own = agreement.gas_account, set(agreement.postings.values_list("pk", flat=True))
    sides = (
        (agreement.invoice_account_id, -amount, f"Transferred to account {gas.number}"),
        (gas.pk, amount, words),
    )
    items = [
        ledger.post(
            key,
            Kind.TRANSFER,
            description,
            [Entry(GL.TRANSFERS, change)],
            regulated=key == gas.pk,
            pays_first=[item for item in ledger.items(key) if item.id in own],
        )
        for key, change, description in sides
    ]
    ledger.save()
    agreement.postings.add(*(item.id for item in items))
    ledger.announce()
