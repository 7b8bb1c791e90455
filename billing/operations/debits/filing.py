"""Putting debits in a file for the bank."""

from datetime import date, datetime
from operator import attrgetter

from django.db import transaction
from django.db.models import Max, QuerySet
from django.views.decorators.debug import sensitive_variables

from accounts.operations.chunks import owners_of
from accounts.operations.records import lock_keys
from billing.models import Debit, DebitEntry, DebitFile, Originator
from billing.operations.debits.counting import count_as_paid, recount
from billing.rules.debits import nacha
from billing.rules.debits.banks import BankKind, EntryClass, next_bank_day
from common.db.bulk import batches, insert_rows, update_rows
from common.db.locks import lock_bulk_work
from common.encryption import decrypt, encrypt
from common.refusals import Refusal
from tariffs.models import Utility

_BATCH = 500


def ready_to_file(utility: Utility, today: date) -> QuerySet[Debit]:
    return Debit.objects.filter(
        account__utility=utility,
        status__in=[Debit.Status.SCHEDULED, Debit.Status.PAID],
        draw_date__lte=next_bank_day(today),
    )


@sensitive_variables()
@transaction.atomic
def make_debit_file(utility: Utility, *, actor: str, now: datetime) -> DebitFile | None:
    """Of all that may be drawn on the next bank day. None if there is nothing."""
    lock_bulk_work(shared=True)
    # Utilities may share a bank, so trace numbers and modifiers are given out one file at a time.
    originators = Originator.objects.order_by("pk").select_for_update()
    if not (originator := {each.utility_id: each for each in originators}.get(utility.pk)):
        raise Refusal(f"Bank debit is not set up for {utility}.")
    today = utility.calendar.day_of(now)
    ready = ready_to_file(utility, today)
    keys = owners_of(ready)
    debits = [each for some in batches(keys, _BATCH) for each in _settle(ready, some, actor, today)]
    if not debits:
        return None
    sender, effective = originator.sender, next_bank_day(today)
    modifier = _next_modifier(sender.bank_routing, today)
    debits.sort(key=attrgetter("authorization.entry_class", "pk"))
    first = DebitEntry.objects.aggregate(last=Max("serial", default=0))["last"] + 1
    numbered = [
        (debit, serial, nacha.trace_number(sender.bank_routing, serial))
        for serial, debit in enumerate(debits, first)
    ]
    content = nacha.write_file(
        sender,
        [_instruction(debit, trace) for debit, _, trace in numbered],
        created=now.astimezone(utility.calendar.zone),
        modifier=modifier,
        effective=effective,
    )
    file = DebitFile.objects.create(
        utility=utility,
        bank_routing=sender.bank_routing,
        date=today,
        modifier=modifier,
        effective_date=effective,
        count=len(debits),
        total=sum(each.amount for each in debits),
        encrypted_content=encrypt(content),
        made_at=now,
        made_by=actor,
    )
    insert_rows(
        DebitEntry,
        ("file_id", "debit_id", "serial", "trace", "last_four"),
        [
            (file.pk, debit.pk, serial, trace, debit.authorization.bank_account.last_four)
            for debit, serial, trace in numbered
        ],
    )
    update_rows(Debit, ["status"], [(Debit.Status.FILED, each.pk) for each in debits])
    return file


def content_of(file: DebitFile) -> bytes:
    """The same bytes every time."""
    return decrypt(file.encrypted_content).encode("ascii")


def note_fetched(file: DebitFile, *, actor: str, now: datetime) -> None:
    DebitFile.objects.filter(pk=file.pk, fetched_at=None).update(fetched_at=now, fetched_by=actor)


def _settle(ready: QuerySet[Debit], keys: list[int], actor: str, today: date) -> list[Debit]:
    """Fixes the amounts of some accounts' debits, and returns those that are still to be drawn."""
    lock_keys(keys)
    debits = ready.filter(account__in=keys).select_related("account").order_by("date", "pk")
    paid = debits.filter(status=Debit.Status.PAID)
    for debit in paid.exclude(bill=None):
        recount(debit, actor=actor, today=today)
    count_as_paid(list(debits.filter(status=Debit.Status.SCHEDULED)), actor=actor, today=today)
    return list(paid.select_related("authorization__bank_account"))


def _next_modifier(bank_routing: str, today: date) -> str:
    made = DebitFile.objects.filter(bank_routing=bank_routing, date=today).count()
    if made >= len(nacha.MODIFIERS):
        raise Refusal(f"A bank takes at most {made} files a day. Make the next one tomorrow.")
    return nacha.MODIFIERS[made]


def _instruction(debit: Debit, trace: str) -> nacha.Instruction:
    bank = debit.authorization.bank_account
    return nacha.Instruction(
        entry_class=EntryClass(debit.authorization.entry_class),
        routing_number=bank.routing_number,
        account_number=decrypt(bank.encrypted_number),
        is_savings=BankKind(bank.kind).is_savings,
        amount=debit.amount,
        reference=debit.reference,
        name=bank.holder,
        is_recurring=debit.is_autopay,
        trace=trace,
    )
