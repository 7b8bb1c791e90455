"""Making and withdrawing a choice of supply.

An election is written into the account's spans as soon as it is made, so a bill is right whether
or not the daily round has run.
"""

from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, revise_terms
from billing.documents.wording import Wording
from billing.operations.notices import Recipient, send_notice
from billing.queries.balances import billed_until
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents import elections as letters
from supply.models import ApprovedSupplier, Supplier, SupplyElection
from supply.operations.account_flags import unflag
from supply.queries import elections as queries
from supply.rules.elections import (
    Cause,
    Choice,
    Option,
    Paperwork,
    faults_of,
    stay_ends,
    window_ends,
)

UNSIGNED = "Third-party supply with no agreement"

_DAY = timedelta(days=1)


@transaction.atomic
def elect_supply(
    account: Account, wanted: Choice, papers: Paperwork, *, actor: str, today: date
) -> SupplyElection:
    """The same election, sent again while it waits, gives the one that was made."""
    # The supplier is locked first, as it is when it leaves the list.
    supplier = _lock_listed(account, wanted, today)
    account = lock_account(account)
    if not queries.has_supply_options(account, today):
        raise Refusal(f"Account {account.number} is not in service on a rate with supply options.")
    wanted = Choice(wanted.option, supplier.name if supplier else "")
    waiting = queries.pending_elections(account, today).filter(cause=Cause.ELECTION).first()
    if waiting and waiting.choice == wanted:
        return waiting
    reasons = list(faults_of(papers, wanted, today))
    if wanted.option is Option.SUPPLIER and supplier is None:
        reasons.append("That supplier is not on the approved list, or is about to leave it.")
    offer = queries.Elector(account, today).offer(wanted, min(papers.received_on, today))
    reasons += offer.reasons
    if offer.reasons and offer.start_date:
        reasons.append(
            f"It may be elected from {offer.first_day_to_elect}, to start on {offer.start_date}."
        )
    refuse_if_any(reasons)
    assert offer.start_date
    election = SupplyElection(
        account=account,
        option=wanted.option.value,
        supplier=supplier,
        cause=Cause.ELECTION.value,
        received_on=papers.received_on,
        start_date=offer.start_date,
    )
    if wanted.is_third_party:
        election.agreement_signed_on = papers.agreement_signed_on
    if wanted.option is Option.OWN_OPERATOR:
        election.operator_agreement_signed_on = papers.operator_agreement_signed_on
    unflag(account, UNSIGNED, resolution="An election was recorded.", today=today)
    _make_way(account, offer.start_date, actor=actor, today=today)
    return _carry_out(election, actor=actor, today=today)


@transaction.atomic
def withdraw_election(election: SupplyElection, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    account = lock_account(election.account)
    election = account.supply_elections.get(pk=election.pk)
    if election.withdrawn_on:
        raise Refusal(f"It was withdrawn on {election.withdrawn_on}.")
    if election.cause != Cause.ELECTION:
        raise Refusal("Only a customer's own election can be withdrawn.")
    if election.start_date <= today or election.start_date < billed_until(account):
        raise Refusal(f"It took effect on {election.start_date}. Record a new election.")
    undo(election, reason=reason, actor=actor, today=today)
    return_if_delisted(account, actor=actor, today=today)


def return_to_company(
    account: Account, cause: Cause, *, received_on: date, start_date: date, actor: str, today: date
) -> SupplyElection:
    """For a locked account, whatever its stay. After a default, nothing that waits survives."""
    until = None if cause is Cause.DEFAULT else start_date
    _make_way(account, start_date, until, actor=actor, today=today)
    election = SupplyElection(
        account=account,
        option=Option.COMPANY.value,
        cause=cause.value,
        received_on=received_on,
        start_date=start_date,
    )
    return _carry_out(election, actor=actor, today=today)


def return_if_delisted(account: Account, *, actor: str, today: date) -> None:
    """For a locked account. It must not be left with a supplier that is off the list."""
    terms = queries.election_terms(account.utility, today)
    name = queries.choice_on(account, today, terms).supplier
    approvals = ApprovedSupplier.objects.filter(
        supplier__utility=account.utility_id, supplier__name__iexact=name
    )
    if (approval := approvals.order_by("start_date", "pk").last()) and approval.end_date:
        start = max(approval.end_date, today, billed_until(account))
        if queries.choice_on(account, start, terms).supplier == name:
            return_to_company(
                account,
                Cause.DELISTING,
                received_on=today,
                start_date=start,
                actor=actor,
                today=today,
            )


def undo(election: SupplyElection, *, reason: str, actor: str, today: date) -> None:
    """For a locked account. Its supply goes on as it was on the eve of the election."""
    account = election.account
    terms = queries.election_terms(account.utility, today)
    election.withdrawn_on = today
    election.save(update_fields=["withdrawn_on"])
    before = queries.choice_on(account, election.start_date - _DAY, terms)
    if election.start_date == account.start_date:
        before = Choice(Option.COMPANY)
    _set_supply(account, before, election.start_date, actor=actor, today=today)
    record(account, f"Withdrawn: {election}.", actor=actor, reason=reason)
    words = letters.withdrawal(election)
    send_notice(account, *words, today=today)
    for operator in (election.choice, before):
        _tell_operator(account, operator, words, today)


def _lock_listed(account: Account, wanted: Choice, today: date) -> Supplier | None:
    if wanted.option is not Option.SUPPLIER:
        return None
    named = Supplier.objects.filter(utility=account.utility_id, name__iexact=wanted.supplier)
    supplier = named.select_for_update(no_key=True).order_by("pk").first()
    listed = queries.approved_list(account.utility, today)
    return supplier if supplier and listed.filter(supplier=supplier).exists() else None


def _make_way(
    account: Account, since: date, until: date | None = None, *, actor: str, today: date
) -> None:
    overtaken = queries.live_elections(account).filter(start_date__range=(since, until or date.max))
    for election in overtaken.reverse():
        undo(election, reason="Another change takes its place.", actor=actor, today=today)


def _carry_out(election: SupplyElection, *, actor: str, today: date) -> SupplyElection:
    account, start = election.account, election.start_date
    terms = queries.election_terms(account.utility, today)
    before = queries.choice_on(account, start, terms)
    election.save()
    _set_supply(account, election.choice, start, actor=actor, today=today)
    record(account, f"{election}.", actor=actor, reason=election.get_cause_display())
    standing = queries.standing_of(account, start, terms)
    kept_until = stay_ends(standing, terms)
    is_bound = election.cause != Cause.DELISTING and kept_until > start
    window = window_ends(standing, terms)
    words = letters.start_of_supply(
        election,
        terms,
        window=window if is_bound and window and start < window else None,
        kept_until=kept_until if is_bound else None,
    )
    send_notice(account, *words, today=today)
    _tell_operator(account, election.choice, letters.start_for_operator(election), today)
    _tell_operator(account, before, letters.end_for_operator(election), today)
    return election


def _set_supply(account: Account, choice: Choice, start: date, *, actor: str, today: date) -> None:
    """Until the next election that stands."""
    terms = queries.election_terms(account.utility, today)
    value = terms.third_party if choice.is_third_party else terms.company
    following = queries.pending_elections(account, start).first()

    def with_supply(old: Terms) -> Terms:
        return replace(old, inputs={**old.inputs, terms.input: value}, supplier=choice.supplier)

    revise_terms(
        account,
        queries.elected_service(account.utility, terms),
        with_supply,
        start_date=start,
        end_date=following.start_date if following else None,
        actor=actor,
    )


def _tell_operator(account: Account, choice: Choice, words: Wording, today: date) -> None:
    """A customer that is its own operator has had its letter."""
    if supplier := account.utility.suppliers.filter(name__iexact=choice.supplier).first():
        to = Recipient("operator", supplier.name, supplier.address, supplier.email)
        send_notice(account, *words, to=[to], today=today)
