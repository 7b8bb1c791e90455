"""The slip that goes to the bank with a cashier's batch."""

from billing.documents.wording import day
from billing.models import Payment, PaymentBatch
from common.money import NO_MONEY, format_money
from common.paper import Cell, Letter, Sender, Signatures, Table


def deposit_slip(batch: PaymentBatch) -> Letter:
    entries = batch.entries.select_related("account__customer").order_by("pk")
    checks = [each for each in entries if each.method == Payment.Method.CHECK]
    in_checks = sum((each.amount for each in checks), NO_MONEY)
    summary = Table(
        ("Deposit", "Amount"),
        [
            ("Cash", format_money(batch.control_total - in_checks)),
            (f"Checks ({len(checks)})", format_money(in_checks)),
        ],
        figures=[1],
        total=(f"Total, in {batch.utility.currency}", format_money(batch.control_total)),
    )
    rows = [
        (
            Cell(each.payer or (each.account.customer.name if each.account else "")),
            each.reference,
            format_money(each.amount),
        )
        for each in checks
    ]
    listing = [Table(("Payer", "Check", "Amount"), rows, figures=[2])] if rows else []
    return Letter(
        sender=Sender(batch.utility.name),
        title="Deposit slip",
        reference=[
            ("Batch", str(batch.pk)),
            ("Received", day(batch.date)),
            ("Posted by", batch.closed_by),
        ],
        blocks=[summary, *listing, Signatures(["Prepared by", "Checked by"])],
    )
