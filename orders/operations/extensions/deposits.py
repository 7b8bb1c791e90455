"""A deposit's money. Each has an account of its own, so it never mixes with a debt for gas."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.operations.parties import open_party_account
from accounts.operations.records import lock_account
from billing.models import Posting
from billing.operations.ledger import Ledger
from billing.operations.notices import send_notice
from billing.rules.chart import GL, Entry, Kind
from common.money import format_money
from orders.documents.extensions import refund_letter, refund_withdrawn_letter
from orders.models import DepositMovement, MainExtension, Participant
from orders.operations.extensions.records import lock_extension, note
from orders.queries.extension_register import with_figures
from orders.rules.extensions import Move
from tariffs.models import Utility


def ask_for_deposit(depositor: Participant, *, actor: str, today: date) -> None:
    """It has no due date: until it is paid nothing is built, and nothing else follows."""
    if depositor.pays_monthly or not (share := depositor.share):
        return
    _open_account(depositor, actor, today)
    entries = [Entry(GL.EXTENSION_DEPOSITS, share)]
    posting = _post(depositor, "Deposit", entries, actor, today)
    _enter(depositor, Move.DEPOSIT, share, posting, today)


def bring_forward(depositor: Participant, *, actor: str, today: date) -> None:
    """What an earlier system took, less what it refunded."""
    _open_account(depositor, actor, today)
    held, agreed = depositor.standing, depositor.extension.agreed_date
    assert agreed
    entries = [Entry(GL.EXTENSION_DEPOSITS, held), Entry(GL.OPENING_BALANCES, -held)]
    posting = _post(
        depositor, f"Deposit of {format_money(held)} brought forward", entries, actor, today
    )
    _enter(depositor, Move.DEPOSIT, depositor.share, posting, agreed)
    if refunded := depositor.share - held:
        _enter(depositor, Move.REFUND, refunded, posting, today)


def refund(
    depositor: Participant,
    amount: Decimal,
    *,
    actor: str,
    today: date,
    tap: Participant | None = None,
) -> None:
    """Credits the depositor's account, where it is due until a check pays it."""
    if not amount:
        return
    if (short := amount - _held(depositor)) > 0:
        _forfeit(depositor, -short, actor, today)
    why = f"Refund for the tap at {tap.address}" if tap else "Deposit returned"
    posting = _post(depositor, why, [Entry(GL.EXTENSION_DEPOSITS, -amount)], actor, today)
    _enter(depositor, Move.REFUND, amount, posting, today, tap)
    depositor.standing -= amount
    depositor.save()
    if tap:
        assert depositor.account
        title, blocks = refund_letter(depositor, amount)
        send_notice(
            depositor.account, "extension-refund", title, blocks, today=today, amount=amount
        )


def take_back(refunded: DepositMovement, *, reason: str, actor: str, today: date) -> None:
    """If its check has gone, the depositor owes the sum, and later refunds go toward it."""
    depositor, amount = refunded.participant, refunded.amount
    assert depositor.account
    account = lock_account(depositor.account)
    ledger = Ledger([account.pk], today=today, actor=actor, reason=reason)
    (posted,) = ledger.prepare_reversals(Posting.objects.filter(pk=refunded.posting_id))
    ledger.reverse(posted, f"Reversed: {posted.posting.description}")
    ledger.save()
    reversal = Posting.objects.get(reverses=refunded.posting_id)
    _enter(depositor, Move.REFUND, -amount, reversal.pk, today, refunded.tap)
    depositor.standing += amount
    depositor.save()
    title, blocks = refund_withdrawn_letter(depositor, amount, owed=ledger.balance(account.pk))
    send_notice(account, "extension-refund", title, blocks, today=today, amount=amount)


def forfeit_expired(utility: Utility, today: date, actor: str) -> int:
    """A daily step. What is left after the last day for refunds becomes the company's."""
    expired = utility.main_extensions.filter(refund_until__lt=today)
    holding = with_figures(expired, "participant__extension").filter(held__gt=0)
    return sum(_forfeit_all(each, actor, today) for each in holding)


@transaction.atomic
def _forfeit_all(extension: MainExtension, actor: str, today: date) -> int:
    extension = lock_extension(extension)
    # A deposit that was never paid is not the company's to keep.
    depositors = list(with_figures(extension.participants.all()).filter(held__gt=0, unpaid=0))
    for each in depositors:
        _forfeit(each, each.held, actor, today)
        summary = f"{format_money(each.held)} of {each.name}'s deposit became the company's."
        note(extension, summary, actor=actor, today=today)
    return len(depositors)


def _forfeit(depositor: Participant, amount: Decimal, actor: str, today: date) -> None:
    entries = [Entry(GL.EXTENSION_DEPOSITS, -amount), Entry(GL.CONTRIBUTIONS, amount)]
    what = "no longer refundable" if amount > 0 else "restored, for a tap that was in time"
    posting = _post(depositor, f"{format_money(abs(amount))} {what}", entries, actor, today)
    _enter(depositor, Move.FORFEIT, amount, posting, today)


def _held(depositor: Participant) -> Decimal:
    held: Decimal = with_figures(Participant.objects.filter(pk=depositor.pk)).get().held
    return held


def _open_account(depositor: Participant, actor: str, today: date) -> None:
    address = depositor.mailing_address or depositor.address
    utility = depositor.extension.utility
    depositor.account = open_party_account(
        utility, depositor.name, address, actor=actor, today=today
    )
    depositor.save()


def _post(
    depositor: Participant, what: str, entries: Sequence[Entry], actor: str, today: date
) -> int:
    assert depositor.account
    account, extension = lock_account(depositor.account), depositor.extension
    ledger = Ledger([account.pk], today=today, actor=actor)
    description = f"{what}: {extension} ({extension.terms.source})"
    item = ledger.post(account.pk, Kind.CONSTRUCTION, description, entries, regulated=False)
    ledger.save()
    return item.id


def _enter(
    depositor: Participant,
    kind: Move,
    amount: Decimal,
    posting_id: int,
    day: date,
    tap: Participant | None = None,
) -> None:
    depositor.movements.create(
        kind=kind.value, date=day, amount=amount, posting_id=posting_id, tap=tap
    )
