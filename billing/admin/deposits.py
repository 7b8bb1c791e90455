"""Deposits and guarantors."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountJob, AccountRecordAdmin
from accounts.admin.contacts import GROUP, NamingJob, ReleasingJob
from accounts.models import Account, Contact
from accounts.operations.contacts import Person
from billing.models import Deposit
from billing.operations.deposit_returns import return_deposits
from billing.operations.deposits import ask_for_deposit
from billing.operations.guarantors import accept_guarantor, release_guarantor
from billing.queries.deposits import interest_earned, largest_deposit, open_deposits
from billing.rules.deposits import Ground
from common.money import CENT, format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.lists import money_column
from common.staff.sections import Details, Grid, Section, badge, link, money


class _AskForDeposit(AccountJob[Account]):
    title = "Ask for a deposit"
    permission = "billing.add_deposit"
    group = GROUP
    explanation = "From a new account, or after late bills in a row or a disconnection."

    amount = fields.amount("Amount", required=False, help_text="The most allowed, if blank.")
    monthly_estimate = fields.amount(
        "An average month's bill",
        min_value=CENT,
        required=False,
        help_text="Your own estimate, to set the limit in place of the forecast.",
    )
    after_disconnection = fields.tick("Service was disconnected for nonpayment, fraud or tampering")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return not target.end_date and bool(target.utility.book.deposits)

    def prepare(self) -> None:
        if self.account.bills.exists():
            del self.fields["monthly_estimate"]
        with suppress(Refusal):
            cap = format_money(largest_deposit(self.account, self.today))
            self.fields["amount"].help_text = f"The most allowed, if blank. The limit is {cap}."

    def sections(self) -> Iterator[Section]:
        yield deposits_grid(self.account)

    def perform(
        self,
        amount: Decimal | None,
        after_disconnection: bool,
        reason: str,
        monthly_estimate: Decimal | None = None,
    ) -> str:
        deposit = ask_for_deposit(
            self.account,
            amount,
            after_disconnection=after_disconnection,
            monthly_estimate=monthly_estimate,
            reason=reason,
            actor=self.actor,
            today=self.today,
        )
        return f"Asked for {format_money(deposit.amount)}. A receipt is sent once it is paid."


class _ReturnDeposit(AccountJob[Account]):
    title = "Return the deposit"
    permission = "billing.change_deposit"
    group = GROUP
    explanation = "What was paid is credited with its interest. The rest is no longer asked for."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return open_deposits(target).exists()

    def sections(self) -> Iterator[Section]:
        yield deposits_grid(self.account)

    def perform(self, reason: str) -> str:
        credit = return_deposits(self.account, reason=reason, actor=self.actor, today=self.today)
        return f"Credited {format_money(credit)}." if credit else "It is no longer asked for."


class _AcceptGuarantor(NamingJob):
    title = "Accept a guarantor"
    permission = "billing.change_deposit"
    explanation = "Any deposit is returned. The guarantor gets a copy of each disconnection notice."

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return _AskForDeposit.applies_to(target)

    def perform(self, writing: str, **person: str) -> str:
        contact = accept_guarantor(
            self.account, Person(**person), writing=writing, actor=self.actor, today=self.today
        )
        return f"{contact} now guarantees this account."


class _ReleaseGuarantor(ReleasingJob):
    title = "Release a guarantor"
    permission = "billing.change_deposit"
    role = Contact.Role.GUARANTOR

    def perform(self, contact: Contact, reason: str) -> str:
        release_guarantor(contact, reason=reason, actor=self.actor, today=self.today)
        return f"{contact} is released, and will be told by letter."


def deposits_grid(account: Account) -> Section:
    return Grid(
        "Deposits",
        ("Since", "Amount>", "Interest>", "State", "Next review"),
        [
            (link(e, e.date.isoformat()), money(e.amount), _interest(e), _state(e), e.review_date)
            for e in account.deposits.select_related("posting").order_by("-pk")
        ],
    )


@admin.register(Deposit)
class DepositAdmin(AccountRecordAdmin):
    list_display = ("date", "account", "sum", "ground", "state", "review_date")
    list_filter = (("end_date", admin.EmptyFieldListFilter), "ground", "account__utility")
    list_select_related = ("account__customer", "posting")
    sum = money_column("amount", "Amount")

    def state(self, deposit: Deposit) -> str:
        return _state(deposit)

    def sections(self, request: HttpRequest, record: Deposit) -> Iterator[Section]:
        is_asked = record.ground != Ground.BROUGHT_FORWARD
        yield Details(
            "Deposit",
            {
                "Account": record.account,
                "State": _state(record),
                "Ground": record.get_ground_display(),
                "Asked for on": record.date if is_asked else None,
                "Paid in full on": record.paid_date,
                "Interest": _interest(record),
                "Next review": record.review_date,
                "Why it ended": record.ending,
                "Posted as": record.posting,
                "Credited as": record.credit,
            },
        )


def _interest(deposit: Deposit) -> str:
    if deposit.end_date:
        return money(deposit.interest)
    return money(interest_earned(deposit, deposit.account.utility.today()))


def _state(deposit: Deposit) -> str:
    if deposit.end_date:
        return badge(f"Ended {deposit.end_date}")
    if unpaid := deposit.posting.open_amount:
        return badge(f"{format_money(unpaid)} to pay", "warning")
    return badge("Held", "good")


JOBS = (_AskForDeposit, _ReturnDeposit, _AcceptGuarantor, _ReleaseGuarantor)
