"""Bank debit on an account's page."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.admin.debits.debits import debits_grid
from billing.documents import debits as words
from billing.forms import UnechoedInput
from billing.models import BankAccount
from billing.operations.debits import autopay, bank_accounts
from billing.operations.debits.authorizing import Consent
from billing.operations.debits.paying import pay_by_debit
from billing.queries.debits.standing import autopay_of, takes_debits, usable_bank_accounts
from billing.rules.debits.banks import BankKind
from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Grid, Notice, Section, badge, link, page_url

_GROUP = "Bank debit"
_ROWS = 6


class _FromSignedForm(AccountJob[Account]):
    group = _GROUP
    explanation = "Only from a form that the customer has signed, with the words above."

    bank_account = forms.ModelChoiceField(
        BankAccount.objects.none(), required=False, empty_label="A new one, entered below"
    )
    holder = fields.text("Name on the bank account", required=False)
    kind = forms.ChoiceField(choices=choices_of(BankKind))
    routing_number = fields.text("Routing number", 20, required=False)
    account_number = fields.text("Bank account number", 40, required=False, widget=UnechoedInput)
    form_kept = fields.text("The signed form", help_text="Its date, and where it is kept.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return takes_debits(target.utility)

    def prepare(self) -> None:
        self.request.sensitive_post_parameters = ["account_number"]  # type: ignore[attr-defined]
        self.offer("bank_account", usable_bank_accounts(self.account))
        kind = BankKind.CHECKING if self.account.is_residential else BankKind.BUSINESS_CHECKING
        self.initial = {"holder": self.account.customer.name, "kind": kind}

    @sensitive_variables()
    def signed_for(
        self,
        bank_account: BankAccount | None,
        holder: str,
        kind: str,
        routing_number: str,
        account_number: str,
        form_kept: str,
    ) -> tuple[BankAccount, Consent]:
        if bank_account and (routing_number or account_number):
            raise Refusal("Choose a saved bank account or enter a new one, but not both.")
        details = bank_accounts.BankDetails(
            holder=holder,
            kind=BankKind(kind),
            routing_number=routing_number,
            account_number=account_number,
        )
        bank = bank_account or bank_accounts.add_bank_account(
            self.account, details, actor=self.actor
        )
        return bank, Consent(self.actor, timezone.now(), form_kept, is_online=False)


class _TakeDebit(_FromSignedForm):
    title = "Take a bank debit"
    permission = "billing.add_debit"

    amount = fields.amount("Amount")
    day = fields.day("Payment date", required=False, help_text="Today, if blank.")

    def sections(self) -> Iterator[Section]:
        yield Notice(words.terms_once(self.account.utility))

    @sensitive_variables()
    def perform(self, amount: Decimal, day: date | None, **form: Any) -> Done:
        bank, consent = self.signed_for(**form)
        debit = pay_by_debit(bank, amount, consent, day=day)
        return Done(f"{debit} will go to the bank in an ACH file.", page_url(debit))


class _Enrol(_FromSignedForm):
    title = "Enrol in autopay"
    permission = "billing.add_authorization"

    cap = fields.amount("The most to take for one bill", required=False)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return super().applies_to(target) and not autopay.reasons_against_autopay(target)

    def sections(self) -> Iterator[Section]:
        yield Notice(words.terms_of_autopay(self.account.utility))

    @sensitive_variables()
    def perform(self, cap: Decimal | None, **form: Any) -> str:
        autopay.start_autopay(*self.signed_for(**form), cap=cap)
        return "Autopay is on, and the customer will be told."


class _StopAutopay(AccountJob[Account]):
    title = "Stop autopay"
    permission = "billing.change_authorization"
    group = _GROUP
    explanation = "Its debits that are not yet in a file are cancelled."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return autopay_of(target) is not None

    def perform(self, reason: str) -> str:
        autopay.stop_autopay(self.account, reason=reason, actor=self.actor, today=self.today)
        return "Autopay is off, and the customer will be told."


class _RemoveBankAccount(AccountJob[Account]):
    title = "Remove a bank account"
    permission = "billing.change_authorization"
    group = _GROUP
    explanation = "Autopay from it stops, and debits scheduled from it are cancelled."

    bank_account = forms.ModelChoiceField(BankAccount.objects.none(), empty_label=None)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return usable_bank_accounts(target).exists()

    def prepare(self) -> None:
        self.offer("bank_account", usable_bank_accounts(self.account))

    def perform(self, bank_account: BankAccount) -> str:
        bank_accounts.remove_bank_account(bank_account, actor=self.actor, today=self.today)
        return "Removed."


class _UnblockBankAccount(AccountJob[Account]):
    title = "Unblock a bank account"
    permission = "billing.add_debit"
    group = _GROUP
    explanation = "Once the customer's bank will pay again. Autopay needs a new authorization."

    bank_account = forms.ModelChoiceField(BankAccount.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return _blocked(target).exists()

    def prepare(self) -> None:
        self.offer("bank_account", _blocked(self.account))

    def perform(self, bank_account: BankAccount, reason: str) -> str:
        bank_accounts.unblock_bank_account(bank_account, reason=reason, actor=self.actor)
        return "Unblocked."


def bank_debit_sections(request: HttpRequest, account: Account) -> Iterator[Section]:
    if not request.user.has_perm("billing.view_debit"):
        return
    saved = account.bank_accounts.filter(removed_date=None).order_by("pk")
    if not saved and not account.debits.exists():
        return
    current = autopay_of(account)

    def state(bank: BankAccount) -> str:
        if bank.blocked_by:
            return badge(f"Blocked by {bank.blocked_by}", "bad")
        if current and current.bank_account_id == bank.pk:
            return link(current, "Autopay")
        return ""

    yield Grid(
        "Bank accounts",
        ("Account", "Name", "Routing number", "State"),
        [(str(each), each.holder, each.routing_number, state(each)) for each in saved],
    )
    yield debits_grid(account.debits.order_by("-pk")[:_ROWS])


def _blocked(account: Account) -> QuerySet[BankAccount]:
    return account.bank_accounts.exclude(blocked_by="")


JOBS = (_TakeDebit, _Enrol, _StopAutopay, _RemoveBankAccount, _UnblockBankAccount)
