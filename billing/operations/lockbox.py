"""Loading a lockbox file: all of it or nothing, and no check twice."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from accounts.models import Account
from billing.documents.lockbox import LockboxReport, Tally, summary_of
from billing.models import Payment, PaymentBatch, Receipt
from billing.operations.receipts import NewReceipt, record_receipts
from billing.queries.matching import Directory, earlier_twins
from billing.rules.lockbox_files import BankBatch, Check, read_lockbox_file
from billing.rules.matching import Claim, claims_in, divide
from billing.rules.repeats import fingerprint
from common.changes import describe_file, log_change
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.refusals import Refusal, refuse_if_any
from tariffs.models import Utility

_CHECKS_AT_A_TIME = 2000
# A bank may date an evening's deposit for its next working day.
_DATED_AHEAD = timedelta(days=4)


class _Arrival(NamedTuple):
    receipt: Receipt
    claims: list[Claim]


@transaction.atomic
def load_lockbox(
    content: bytes,
    *,
    name: str,
    actor: str,
    today: date,
    utility: Utility | None = None,
    dry_run: bool = False,
    reason: str = "",
) -> LockboxReport:
    sent = read_lockbox_file(content)
    ahead = [each for each in sent if each.date > today + _DATED_AHEAD]
    refuse_if_any([f"{each} is dated in the future." for each in ahead])
    lock_bulk_work(shared=False)
    report = LockboxReport()
    fresh = _not_yet_loaded(sent, report)
    claims = {c.remarks: claims_in(c.remarks) for b in fresh.values() for c in b.checks}
    directory = Directory(claim for some in claims.values() for claim in some)
    owners = _owners(list(fresh.values()), utility, claims, directory)
    arrivals: dict[Utility, list[_Arrival]] = defaultdict(list)
    for mark, bank_batch in fresh.items():
        batch = _draft_batch(bank_batch, owners[bank_batch.lockbox], mark, name=name, actor=actor)
        arrivals[batch.utility] += [
            _Arrival(receipt, claims[check.remarks])
            for check, receipt in _save_batch(batch, bank_batch, arrivals[batch.utility], report)
        ]
    for owner, all_of_them in arrivals.items():
        for some in batches(all_of_them, _CHECKS_AT_A_TIME):
            _record(some, directory, report.tallies[owner], actor=actor)
    if fresh:
        details = "\n".join([*summary_of(report), describe_file(name, content)])
        log_change("Load a lockbox file", details, actor=actor, reason=reason)
    transaction.set_rollback(dry_run)
    return report


def _not_yet_loaded(sent: Sequence[BankBatch], report: LockboxReport) -> dict[str, BankBatch]:
    """By fingerprint, which leaves out the numbering: a bank may renumber what it sends again."""
    loaded = PaymentBatch.objects.filter(
        lockbox__in={each.lockbox for each in sent}, date__in={each.date for each in sent}
    )
    known = set(loaded.values_list("fingerprint", flat=True))
    numbers: dict[str, list[int]] = defaultdict(list)
    fresh = {}
    for batch in sent:
        checks = sorted(_mark(check) for check in batch.checks)
        alike = numbers[content := fingerprint(batch.lockbox, batch.date, checks)]
        alike.append(batch.number)
        if (mark := fingerprint(content, alike.index(batch.number))) in known:
            report.loaded_before += len(batch.checks)
        elif batch.total:
            known.add(mark)
            fresh[mark] = batch
    return fresh


def _mark(check: Check) -> str:
    return fingerprint(check._replace(item=0))


def _owners(
    sent: Sequence[BankBatch],
    given: Utility | None,
    claims: dict[tuple[str, ...], list[Claim]],
    directory: Directory,
) -> dict[str, Utility]:
    """Whose each lockbox is: as last time, as given, or as all the accounts that it names say."""
    named: dict[str, set[Utility]] = {batch.lockbox: set() for batch in sent}
    for batch in sent:
        for claim in (claim for check in batch.checks for claim in claims[check.remarks]):
            with suppress(Refusal):
                named[batch.lockbox].add(directory.account(claim).utility)
    owners = {}
    for lockbox, utilities in named.items():
        last = PaymentBatch.objects.filter(lockbox=lockbox).order_by("pk").last()
        if given and (last is None or len(named) == 1):
            owners[lockbox] = given
        else:
            owners[lockbox] = last.utility if last else _the_only(utilities, lockbox)
    return owners


def _the_only(named: set[Utility], lockbox: str) -> Utility:
    in_business = Utility.objects.filter(pk__in=Account.objects.values("utility"))
    if len(likely := named or set(in_business)) != 1:
        raise Refusal(
            f"Lockbox {lockbox} is new, and its checks do not tell whose it is. "
            "Name the utility (--utility); it will be remembered."
        )
    return likely.pop()


def _draft_batch(
    sent: BankBatch, utility: Utility, mark: str, *, name: str, actor: str
) -> PaymentBatch:
    return PaymentBatch(
        utility=utility,
        date=sent.date,
        control_total=sent.total,
        control_count=len(sent.checks),
        status=PaymentBatch.Status.POSTED,
        description=name[:200],
        lockbox=sent.lockbox,
        bank_number=sent.number,
        fingerprint=mark,
        opened_by=actor,
        closed_at=timezone.now(),
        closed_by=actor,
    )


def _save_batch(
    batch: PaymentBatch, sent: BankBatch, pending: Sequence[_Arrival], report: LockboxReport
) -> list[tuple[Check, Receipt]]:
    """Returns its checks, less those that an earlier version of the batch has brought."""
    namesakes = PaymentBatch.objects.filter(
        lockbox=sent.lockbox, date=sent.date, bank_number=sent.number
    )
    known = set()
    if namesakes.exists():
        stored = Receipt.objects.filter(batch__in=namesakes).values_list("fingerprint", flat=True)
        known = {*stored, *(each.receipt.fingerprint for each in pending)}
        report.notes.append(
            f"{sent} has come before with other checks. If this corrects it, compare the two."
        )
    fresh = []
    for check, receipt in _draft_receipts(batch, sent):
        if receipt.fingerprint in known:
            report.loaded_before += 1
            batch.repeated += check.amount
        elif check.amount:
            fresh.append((check, receipt))
        else:
            report.notes.append(f"{sent}: item {check.item} is for no money, and was left out.")
    batch.save()
    for _, receipt in fresh:
        receipt.batch = batch
    return fresh


def _draft_receipts(batch: PaymentBatch, sent: BankBatch) -> Iterator[tuple[Check, Receipt]]:
    seen: Counter[str] = Counter()
    for check in sent.checks:
        seen[mark := _mark(check)] += 1
        receipt = Receipt(
            utility=batch.utility,
            fingerprint=fingerprint(sent.lockbox, sent.date, sent.number, mark, seen[mark]),
            date=sent.date,
            amount=check.amount,
            method=Payment.Method.CHECK,
            reference=check.number,
            payer=check.payer,
            bank_ending=check.bank_ending,
            written=check.written,
            remarks="\n".join(check.remarks),
        )
        yield check, receipt


def _record(
    arrivals: Sequence[_Arrival], directory: Directory, tally: Tally, *, actor: str
) -> None:
    receipts = [each.receipt for each in arrivals]
    twins, decided = earlier_twins(receipts), []
    for receipt, claims in arrivals:
        find = partial(directory.key_within, receipt.utility)
        parts, receipt.query = divide(receipt.amount, claims, find)
        if twin := twins.get(receipt.fingerprint):
            parts = {}
            receipt.query = f"It may repeat a check of {twin.date}, in {str(twin.batch).lower()}."
        decided.append(NewReceipt(receipt, {directory.by_key[k]: v for k, v in parts.items()}))
    tally.keyed += record_receipts(decided, actor=actor)
    tally.checks += len(receipts)
    tally.total += sum(receipt.amount for receipt in receipts)
    tally.waiting += [receipt for receipt in receipts if receipt.waiting]
