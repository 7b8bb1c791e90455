from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from django.db import transaction

from accounts.loaders.accounts import COLUMNS, input_columns, parse_account
from accounts.models import Account
from accounts.operations.opening import NewAccount, open_accounts
from billing.models import Bill, Posting
from billing.operations.charges import bring_balances_forward
from billing.rules.chart import Kind
from common.loading import Loader
from common.money import format_money
from common.outcomes import Outcome, Stored
from common.refusals import Refusal
from common.tables import Column, Row
from tariffs.queries import Utilities

_Entry = tuple[NewAccount, Decimal | None]


class AccountLoader(Loader[_Entry]):
    kind = "accounts"
    permission = "accounts.add_account"
    may_be_given = ("utility",)
    columns = (
        *COLUMNS,
        Column(
            "opening_balance",
            required=False,
            synonyms=("balance", "balance forward", "starting balance", "opening bal"),
            help="Owed on start_date; negative if in credit",
            numeric=True,
        ),
    )

    @cached_property
    def _utilities(self) -> Utilities:
        return Utilities()

    def all_columns(self) -> Sequence[Column]:
        return [*self.columns, *input_columns(self._utilities.by_id.values())]

    def look_up(self, rows: Sequence[Row]) -> None:
        numbers = self.identifiers(rows, "account")
        self._existing = set(
            Account.objects.filter(number__in=numbers).values_list("number", flat=True)
        )
        postings = Posting.objects.filter(account__number__in=self._existing, kind=Kind.OPENING)
        self._balances = dict(postings.values_list("account__number", "amount"))
        bills = Bill.objects.filter(account__number__in=self._existing)
        self._billed = set(bills.values_list("account__number", flat=True).distinct())

    def parse(self, row: Row) -> _Entry:
        utility = self._utilities.named(self.identifier(row, "utility"))
        new = parse_account(row, utility, self.date(row, "start_date", utility.date_order))
        if new.number in self._existing:
            self.doubt(row, "names an existing account, whose details a load never changes")
        return new, self._balance(row, new.number) if row.has("opening_balance") else None

    def describe(self, entry: _Entry) -> str:
        new, balance = entry
        meter = (
            f"meter {new.meter.number} at {new.meter.start_read:f}" if new.meter else "unmetered"
        )
        owing = "" if balance is None else f", owing {format_money(balance)}"
        who = f"{new.number}, {new.customer.name}, {new.premises.address}"
        return f"{who}: from {new.start_date}, {meter}{owing}"

    @transaction.atomic
    def store(self, entries: list[_Entry]) -> list[Outcome]:
        actor = self.options.actor
        outcomes = open_accounts([account for account, _ in entries], actor=actor)
        owing = {
            index: (new.number, balance)
            for index, (new, balance) in enumerate(entries)
            if balance is not None and not isinstance(outcomes[index], Refusal)
        }
        accounts = Account.objects.in_bulk([n for n, _ in owing.values()], field_name="number")
        balances = [(accounts[number], balance) for number, balance in owing.values()]
        for index, outcome in zip(
            owing, bring_balances_forward(balances, actor=actor), strict=True
        ):
            if outcome is not Stored.ALREADY_THERE:
                outcomes[index] = outcome
        return outcomes

    def _balance(self, row: Row, number: str) -> Decimal:
        """Checked before anything is stored, so that a bad row cannot leave its meter behind."""
        balance = row.money("opening_balance")
        if balance and not self.options.is_permitted("billing.adjust_balance"):
            raise Refusal("An opening balance needs a role that may adjust balances.")
        if (known := self._balances.get(number)) and known != balance:
            raise Refusal(
                f"Account {number} already has an opening balance of {format_money(known)}, not "
                f"{format_money(balance)}. Leave it blank here, or adjust it on the account's page."
            )
        if balance and not known and number in self._billed:
            # It would be an adjustment that no limit holds.
            raise Refusal(
                f"Account {number} has been billed here, so it is too late for an opening "
                "balance. Leave it blank here, and adjust the balance on the account's page."
            )
        self._balances[number] = balance
        return balance
