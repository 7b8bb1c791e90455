"""The register of extension deposits: on screen, as exports, and against the ledger."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, Q, QuerySet

from accounts.models import Account
from billing.models import LedgerRow
from billing.queries.audit import ledger_balance
from billing.queries.balances import sum_for_each
from billing.rules.chart import GL
from common.db.expressions import money
from common.exports import columns_of
from orders.models import DepositMovement, Participant
from orders.rules.extensions import Move

FIGURES = ("deposited", "unpaid", "refunded", "refunds_due", "forfeited", "held")
_AGREED_SHARES = Participant.objects.filter(share__gt=0, extension__agreed_date__isnull=False)


def with_figures(records: QuerySet[Any], by: str = "participant") -> QuerySet[Any]:
    """Adds FIGURES to participants, or with `by` to extensions. `refunded` includes what is due."""

    def total(kind: Move, field: str = "amount") -> Any:
        return sum_for_each(DepositMovement.objects.filter(kind=kind), field, by)

    figured: QuerySet[Any] = records.annotate(
        deposited=total(Move.DEPOSIT),
        unpaid=total(Move.DEPOSIT, "posting__open_amount"),
        refunded=total(Move.REFUND),
        refunds_due=money(total(Move.REFUND, "posting__open_amount") * -1),
        forfeited=total(Move.FORFEIT),
        held=money(F("deposited") - F("refunded") - F("forfeited")),
    )
    return figured


def register_against_ledger() -> Iterator[str]:
    if Participant.objects.exists():
        yield from _depositors_against_ledger()
    rows = LedgerRow.objects.filter(
        Q(debit=GL.EXTENSION_DEPOSITS) | Q(credit=GL.EXTENSION_DEPOSITS)
    )
    strays = Account.objects.filter(depositor=None, pk__in=rows.values("posting__account"))
    for number in strays.values_list("number", flat=True):
        yield f"Account {number} has an extension deposit that is not in the register."


def _depositors_against_ledger() -> Iterator[str]:
    depositors = with_figures(Participant.objects.exclude(account=None)).annotate(
        liability=money(ledger_balance(GL.EXTENSION_DEPOSITS, "posting__account__depositor") * -1),
        kept=money(ledger_balance(GL.CONTRIBUTIONS, "posting__account__depositor") * -1),
    )
    for each in depositors.select_related("account"):
        about = f"Account {each.account.number}: the register of extensions has"
        if each.held != each.liability:
            yield f"{about} {each.held} held, but the ledger has {each.liability}."
        if each.forfeited != each.kept:
            yield f"{about} {each.forfeited} forfeited, but the ledger has {each.kept}."
        if each.deposited - each.refunded != each.standing or each.held < 0:
            yield f"{about} refunds of {each.refunded}, which do not leave {each.standing}."


CHECKS = {"Extension deposits against the ledger": register_against_ledger}

EXPORTS = {
    "extensions": columns_of(
        with_figures(_AGREED_SHARES.order_by("extension", "pk")),
        extension="extension",
        reference="extension__reference",
        utility="extension__utility__code",
        place="extension__place",
        stage="extension__stage",
        agreed_date="extension__agreed_date",
        refund_until="extension__refund_until",
        account="account__number",
        **{name: name for name in ("name", "address", "role", "pays_monthly", "share", *FIGURES)},
    ),
    "extension-movements": columns_of(
        DepositMovement.objects.order_by("pk"),
        extension="participant__extension",
        account="participant__account__number",
        name="participant__name",
        **{name: name for name in ("date", "kind", "amount", "posting")},
        tap="tap__address",
    ),
}
