"""A cashier's jobs: opening a batch, keying it, and posting it."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages

from billing.documents.lockbox import keyed_before
from billing.models import BatchEntry, Payment, PaymentBatch
from billing.operations import batches
from billing.operations.batches import Control, Keyed
from billing.queries.batches import keyed_so_far
from billing.queries.matching import belongs_elsewhere
from common.money import NO_MONEY, format_money
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Notice, Section, page_url
from tariffs.models import Utility
from tariffs.queries import utilities

_CHANGE = "billing.change_paymentbatch"


def balance_notice(batch: PaymentBatch) -> Notice:
    progress = keyed_so_far(batch)
    if differences := progress.differences():
        is_over = progress.total > batch.control_total or progress.items > batch.control_count
        return Notice(" ".join(differences), "bad" if is_over else "warning")
    return Notice(f"It balances at {format_money(progress.total)}, and can be posted.", "good")


class _ControlFields(forms.Form):
    day = fields.day("Date received")
    total = fields.amount("Control total", help_text="Add up the checks and the cash first.")
    items = forms.IntegerField(label="Number of items")


class OpenBatch(_ControlFields, Job[None]):
    title = "Open a batch"
    permission = "billing.add_paymentbatch"
    field_order = ("utility",)

    utility = forms.ModelChoiceField(utilities(), empty_label="Choose one")
    description = fields.text("Description", required=False, help_text="Such as “Night drop”.")

    def prepare(self) -> None:
        last = PaymentBatch.objects.filter(opened_by=self.actor).order_by("pk").last()
        zones = [last.utility] if last else utilities()
        self.initial = {"utility": last and last.utility, "day": min(e.today() for e in zones)}

    def perform(self, utility: Utility, description: str, day: date, **counted: Any) -> Done:
        control, today = Control(day, **counted), utility.today()
        batch = batches.open_batch(
            utility, control, description=description, actor=self.actor, today=today
        )
        return Done(f"{batch} is open.", KeyEntry.url_on(batch))


class _WhileOpen(Job[PaymentBatch]):
    permission = _CHANGE

    @classmethod
    def applies_to(cls, target: PaymentBatch) -> bool:
        return target.status == PaymentBatch.Status.OPEN

    def sections(self) -> Iterator[Section]:
        yield balance_notice(self.target)


class CorrectControl(_ControlFields, _WhileOpen):
    title = "Correct the control total"

    def prepare(self) -> None:
        batch = self.target
        self.initial = {"day": batch.date, "total": batch.control_total}
        self.initial["items"] = batch.control_count

    def perform(self, day: date, **counted: Any) -> str:
        today = self.target.utility.today()
        batches.correct_control(self.target, Control(day, **counted), today=today)
        return "Corrected."


class _EntryFields(forms.Form):
    hides_optional = True

    account = fields.text(
        "Account number or scan line",
        required=False,
        help_text="Leave it blank if the payment is unidentified: it will wait in suspense.",
        # The theme hides the page until its script has run, which defeats `autofocus`.
        widget=forms.TextInput({"x-init": "$nextTick(() => $el.focus())", "autocomplete": "off"}),
    )
    amount = fields.amount("Amount", required=False, help_text="If blank, the scan line's.")
    reference = fields.text("Check number", 64, required=False)
    method = forms.ChoiceField(label="Paid by", choices=[(e, e.label) for e in batches.TENDERS])
    payer = fields.text("Payer", required=False, help_text="Needed only if it is unidentified.")


def _keyed(entry: BatchEntry, next_url: str) -> Done:
    account, utility = entry.account, entry.batch.utility
    if account and account.utility_id != utility.pk:
        warning = f"{belongs_elsewhere(account, utility)} It will wait in suspense."
        return Done(warning, next_url, messages.WARNING)
    return Done(f"{entry}, for {account or 'suspense'}.", next_url)


class KeyEntry(_EntryFields, _WhileOpen):
    title = "Key an entry"

    def prepare(self) -> None:
        last = self.target.entries.order_by("pk").last()
        self.initial = {"method": last.method if last else Payment.Method.CHECK}

    def perform(self, **keyed: Any) -> Done:
        entry = batches.key_entry(self.target, Keyed(**keyed), actor=self.actor)
        is_done = not keyed_so_far(self.target).differences()
        return _keyed(entry, "" if is_done else KeyEntry.url_on(self.target))


class PostBatch(_WhileOpen):
    title = "Post the batch"
    explanation = "Every entry is credited, or waits in suspense. The batch cannot change after."

    def perform(self) -> str:
        keyed = batches.post_batch(self.target, actor=self.actor)
        waiting = sum(self.target.receipts.values_list("waiting", flat=True), NO_MONEY)
        held = f" To suspense: {format_money(waiting)}." if waiting else ""
        return f"Posted.{held}{keyed_before(keyed)}"


class AbandonBatch(_WhileOpen):
    title = "Abandon the batch"
    explanation = "Nothing in it is credited. Key its money in another batch."

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        batches.abandon_batch(self.target, reason=reason, actor=self.actor)
        return "Abandoned."


class _OfAnEntry(Job[BatchEntry]):
    permission = _CHANGE

    @classmethod
    def applies_to(cls, target: BatchEntry) -> bool:
        return _WhileOpen.applies_to(target.batch)


class CorrectEntry(_EntryFields, _OfAnEntry):
    title = "Correct the entry"

    def prepare(self) -> None:
        self.initial = {name: getattr(self.target, name) for name in Keyed._fields}
        self.initial["account"] = self.target.account.number if self.target.account else ""

    def perform(self, **keyed: Any) -> Done:
        entry = batches.correct_entry(self.target, Keyed(**keyed), actor=self.actor)
        return _keyed(entry, page_url(entry.batch))


class RemoveEntry(_OfAnEntry):
    title = "Remove the entry"

    def perform(self) -> Done:
        batches.remove_entry(self.target)
        return Done(f"Removed: {self.target}.", page_url(self.target.batch))
