"""The register of work agreements, and its proof against the ledger."""

from collections.abc import Iterator

from django.db.models import Q

from billing.models import Instalment, LedgerRow, Posting
from billing.queries.audit import ledger_balance
from billing.queries.balances import sum_for_each
from billing.rules.chart import GL, Kind
from common.exports import columns_of, streamed
from common.money import NO_MONEY
from orders.models import WorkAgreement
from orders.queries.service_lines import BY_AGREEMENT, instalments_total, with_money
from orders.rules.service_lines import Stage


def _register_against_ledger() -> Iterator[str]:
    if WorkAgreement.objects.exists():
        yield from _agreements_against_ledger()
    deposits = Q(debit=GL.WORK_DEPOSITS) | Q(credit=GL.WORK_DEPOSITS)
    stray = LedgerRow.objects.filter(deposits, posting__work_agreements=None)
    for key in stray.values_list("posting", flat=True):
        yield f"Posting {key} moves a deposit for work, but belongs to no agreement."


def _agreements_against_ledger() -> Iterator[str]:
    agreements = with_money(WorkAgreement.objects.order_by("pk")).annotate(
        contributed=ledger_balance(GL.CONTRIBUTIONS, BY_AGREEMENT),
        fees=ledger_balance(GL.FEE_REVENUE, BY_AGREEMENT),
        brought=ledger_balance(GL.OPENING_BALANCES, BY_AGREEMENT),
        deferred=sum_for_each(
            LedgerRow.objects.filter(debit=GL.INSTALMENTS_DEFERRED), "amount", BY_AGREEMENT
        ),
        called_in=sum_for_each(
            LedgerRow.objects.filter(credit=GL.INSTALMENTS_DEFERRED, posting__instalment=None),
            "amount",
            BY_AGREEMENT,
        ),
        scheduled=instalments_total(Instalment.objects.all()),
        moved=sum_for_each(Posting.objects.filter(kind=Kind.TRANSFER), "amount", "work_agreements"),
    )
    for each in streamed(agreements):
        figures = {
            "deposit": (each.deposit if each.stage == Stage.SIGNED else NO_MONEY, each.on_deposit),
            "charge": (
                each.price if each.charged_date else NO_MONEY,
                -(each.contributed + each.fees + each.brought),
            ),
            "sum in monthly payments": (each.scheduled + each.called_in, each.deferred),
            "net transfer": (NO_MONEY, each.moved),
        }
        for name, (register, ledger) in figures.items():
            if register != ledger:
                yield f"{each}: its {name} is {register}, but the ledger has {ledger}."


CHECKS = {"Work agreements against the ledger": _register_against_ledger}

EXPORTS = {
    "work-agreements": columns_of(
        with_money(WorkAgreement.objects.order_by("pk")),
        agreement="pk",
        utility="utility__code",
        kind="kind",
        stage="stage",
        applicant="name",
        address="address",
        account="gas_account__number",
        invoice_account="invoice_account__number",
        requested="requested_date",
        signed="signed_date",
        completed="completed_date",
        estimate="estimate",
        price="price",
        months="months",
        deposit_held="held",
        invoiced_unpaid="unpaid",
        to_come="to_come",
        to_refund="to_refund",
    )
}
