"""Recording a customer's choice of supply, and showing it on the account's page."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, badge, link
from supply.models import SupplyElection
from supply.operations.elections.choices import elect_supply, withdraw_election
from supply.queries import elections as queries
from supply.rules.elections import Cause, Choice, Option, Paperwork, stay_ends, window_ends

GROUP = "Rate and supply"


class SupplyOptionsJob(AccountJob[Account]):
    group = GROUP

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return queries.has_supply_options(target, target.utility.today())


class RecordElection(SupplyOptionsJob):
    title = "Record a supply election"
    permission = "supply.add_supplyelection"
    explanation = (
        "The start date follows from the day on which the election was received. The customer "
        "and the operator are sent it."
    )

    choice = forms.ChoiceField(label="Supply")
    received_on = fields.day("Received in writing on")
    agreement_signed_on = fields.day(
        "Third-party supply agreement signed on",
        required=False,
        help_text="Not for company supply.",
    )
    operator_agreement_signed_on = fields.day(
        "Operator's agreement signed on",
        required=False,
        help_text="Only for a customer that is its own operator.",
    )
    holds_title = fields.tick("The operator holds a clear and marketable title to the gas")

    def prepare(self) -> None:
        self._offers = queries.options_of(self.account, self.today)
        choices = [(":".join(each.choice), str(each.choice)) for each in self._offers]
        self.offer("choice", [("", "Choose one"), *choices])
        self.initial = {"received_on": self.today}

    def sections(self) -> Iterator[Section]:
        yield Grid(
            "Options today",
            ("Supply", "May be elected from", "To start on", "Why not today"),
            [
                (str(each.choice), each.first_day_to_elect, each.start_date, " ".join(each.reasons))
                for each in self._offers
            ],
        )

    def perform(self, choice: str, **papers: Any) -> str:
        option, _, supplier = choice.partition(":")
        wanted = Choice(Option(option), supplier)
        election = elect_supply(
            self.account, wanted, Paperwork(**papers), actor=self.actor, today=self.today
        )
        return f"{election}."


class Withdraw(AccountJob[SupplyElection]):
    title = "Withdraw"
    permission = "supply.change_supplyelection"
    explanation = "The supply goes on as it was. The customer and the operators are told."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: SupplyElection) -> bool:
        is_waiting = target.start_date > target.account.utility.today()
        return is_waiting and target.cause == Cause.ELECTION and not target.withdrawn_on

    def perform(self, reason: str) -> str:
        withdraw_election(self.target, reason=reason, actor=self.actor, today=self.today)
        return "The election is withdrawn."


def supply_sections(account: Account) -> Iterator[Section]:
    today = account.utility.today()
    if queries.has_supply_options(account, today):
        yield _supply_details(account, today)
    for drop in account.supplier_drops.filter(closed_on=None):
        yield Notice(link(drop, f"{drop}: company supply waits for the security."), "warning")
    yield Grid(
        "Supply elections",
        ("From", "Supply", "Why", "Received", "State"),
        [
            (
                e.start_date,
                link(e, e.choice),
                e.get_cause_display(),
                e.received_on,
                _state(e, today),
            )
            for e in account.supply_elections.select_related("supplier").order_by("-pk")
        ],
    )
    yield Grid(
        "Use without supply",
        ("From", "Until", "What was found"),
        [
            (link(each, each.start_date.isoformat()), each.end_date, each.reason)
            for each in account.supply_lapses.order_by("-start_date")
        ],
    )


def _supply_details(account: Account, today: date) -> Details:
    terms = queries.election_terms(account.utility, today)
    standing = queries.standing_of(account, today, terms)
    window = window_ends(standing, terms)
    return Details(
        "Supply",
        {
            "Today": str(queries.choice_on(account, today, terms)),
            "Since": standing.since if standing.since <= today else None,
            "New customer's window closes": window if window and today < window else None,
            "Option binding until": None if standing.is_released else stay_ends(standing, terms),
        },
    )


def _state(election: SupplyElection, today: date) -> str:
    if election.withdrawn_on:
        return badge("Withdrawn")
    return badge("Waiting", "active") if election.start_date > today else badge("Started", "good")


@admin.register(SupplyElection)
class SupplyElectionAdmin(RecordAdmin):
    list_display = ("start_date", "account", "supply", "cause", "received_on", "state")
    list_filter = ("option", "cause", "supplier")
    list_select_related = ("account__customer", "account__utility__edition", "supplier")
    ordering = ("-start_date", "-pk")
    search_fields = ("account__number__exact", "account__customer__name", "supplier__name")
    search_help_text = "An account's number, or a customer's or supplier's name"
    jobs = (Withdraw,)

    def supply(self, election: SupplyElection) -> str:
        return str(election.choice)

    def state(self, election: SupplyElection) -> str:
        return _state(election, election.account.utility.today())

    def sections(self, request: HttpRequest, record: SupplyElection) -> Iterator[Section]:
        yield Details(
            "Election",
            {
                "Account": record.account,
                "State": self.state(record),
                "Why": record.get_cause_display(),
                "Received": record.received_on,
                "Starts": record.start_date,
                "Supply agreement signed": record.agreement_signed_on,
                "Operator's agreement signed": record.operator_agreement_signed_on,
                "Withdrawn": record.withdrawn_on,
            },
        )
