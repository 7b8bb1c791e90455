"""Signing, amending and ending a contract, and agreeing its prices."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys
from billing.operations.rebills import Rebilled
from common.numbers import grouped, plain
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import Contract, ContractAmendment, ContractPrice
from supply.operations.contracts.settling import lock_contract, refuse_outside, settle
from supply.queries.contracts import contract_terms, contracts_of, filed_rates, span_under, terms_of
from supply.rules.contracts import agreements as rules
from supply.rules.contracts.agreements import Rights
from tariffs.book.contracts import Contracts

_MOST_YEARS = 100


class NewContract(NamedTuple):
    account: Account
    start_date: date
    end_date: date | None
    rights: Rights


@transaction.atomic
def sign_contract(new: NewContract, *, actor: str, now: datetime) -> tuple[Contract, Rebilled]:
    account, start, end = lock_account(new.account), new.start_date, new.end_date
    terms = contract_terms(account.utility, start)
    if start < account.start_date:
        raise Refusal(f"Account {account.number} only starts on {account.start_date}.")
    contract = Contract(account=account, start_date=start, end_date=end, signed_end_date=end)
    reasons = [*_reasons_against(account, new.rights, terms, start), *_overlaps(contract)]
    if end and end <= start:
        reasons.append(f"The contract must end after its start, {start}.")
    refuse_if_any(reasons)
    refuse_outside(contract, start)
    contract.save()
    contract.amendments.create(start_date=start, **new.rights._asdict())
    summary = f"Signed a contract from {start}: {_describe(new.rights)}."
    return contract, settle(contract, summary, actor=actor, now=now)


@transaction.atomic
def load_contracts(entries: list[NewContract], *, actor: str, now: datetime) -> list[Outcome]:
    """For a file, which may be loaded again: what was amended or cancelled since stays so."""
    lock_keys({each.account.pk for each in entries})

    def load(new: NewContract) -> Stored:
        rights = new.rights._replace(riders=list(new.rights.riders))
        signed = ContractAmendment.objects.filter(
            contract__account=new.account,
            contract__start_date=new.start_date,
            start_date=new.start_date,
        )
        alike = [
            each.contract
            for each in signed.select_related("contract")
            if rights == tuple(getattr(each, name) for name in Rights._fields)
        ]
        if any(new.end_date in (each.signed_end_date, each.end_date) for each in alike):
            return Stored.ALREADY_THERE
        if live := next((each for each in alike if each.end_date != each.start_date), None):
            raise Refusal(
                f"Account {new.account.number} has this contract with end_date "
                f"{live.end_date or 'blank'}, not {new.end_date or 'blank'}. "
                "To change it, use “End or renew”."
            )
        sign_contract(new, actor=actor, now=now)
        return Stored.ADDED

    return attempt_each(load, entries)


@transaction.atomic
def amend_contract(
    contract: Contract, rights: Rights, *, start_date: date, reason: str, actor: str, now: datetime
) -> Rebilled:
    """From the day until any later amendment. It replaces one of the same day."""
    require_reason(reason)
    contract = lock_contract(contract)
    refuse_outside(contract, start_date)
    refuse_if_any([*_reasons_against(contract.account, rights, terms_of(contract), start_date)])
    contract.amendments.filter(start_date=start_date).update(withdrawn=True)
    contract.amendments.create(start_date=start_date, **rights._asdict())
    summary = f"Amended the contract from {start_date}: {_describe(rights)}."
    return settle(contract, summary, actor=actor, now=now, reason=reason)


@transaction.atomic
def set_contract_end(
    contract: Contract, end_date: date | None, *, reason: str, actor: str, now: datetime
) -> Rebilled:
    """Ends or renews it. Ending it on its first day cancels it."""
    require_reason(reason)
    contract = lock_contract(contract)
    if contract.end_date == contract.start_date:
        raise Refusal("The contract was cancelled. Sign another.")
    if end_date and end_date < contract.start_date:
        raise Refusal(f"The contract only starts on {contract.start_date}.")
    contract.end_date = end_date
    reasons = [*_overlaps(contract)]
    if end_date and end_date > contract.start_date:
        for recorded in (contract.days, contract.charges):
            if (
                later := recorded.filter(withdrawn=False, date__gte=end_date)
                .order_by("date")
                .last()
            ):
                reasons.append(f"The contract cannot end before {later}, which is on record.")
    refuse_if_any(reasons)
    contract.save(update_fields=["end_date"])
    change = f"ends on {end_date}" if end_date else "has no end"
    change = "is cancelled" if end_date == contract.start_date else change
    summary = f"The contract of {contract.start_date} {change}."
    return settle(contract, summary, actor=actor, now=now, reason=reason)


@transaction.atomic
def agree_prices(
    contract: Contract,
    steps: Mapping[str, Sequence[Decimal]],
    *,
    first_year: int,
    reason: str,
    actor: str,
    now: datetime,
) -> Rebilled:
    """By line, a price for each contract year in turn. It replaces any agreed for those years."""
    require_reason(reason)
    contract = lock_contract(contract)
    if not (steps := {code: rates for code, rates in steps.items() if rates}):
        raise Refusal("Give at least one price.")
    last_year = first_year + max(map(len, steps.values())) - 1
    if first_year < 1 or last_year > _MOST_YEARS:
        raise Refusal(f"Contract years are numbered from 1 to {_MOST_YEARS}.")
    begins, last_begins = (
        rules.start_of_year(contract.start_date, y) for y in (first_year, last_year)
    )
    refuse_outside(contract, last_begins)
    terms, filed, reasons = terms_of(contract), filed_rates(contract, begins), list[str]()
    for code, rates in steps.items():
        if code in filed:
            reasons += rules.reasons_against_prices(rates, filed[code], terms)
        else:
            reasons.append(f"{code} is not negotiable. These are: {', '.join(filed)}.")
    refuse_if_any(reasons)
    for code, rates in steps.items():
        years, is_multi_year = (
            range(first_year, first_year + len(rates)),
            len(rates) >= terms.multi_year,
        )
        contract.prices.filter(code=code, year__in=years).update(withdrawn=True)
        ContractPrice.objects.bulk_create(
            ContractPrice(
                contract=contract, code=code, year=year, rate=rate, is_multi_year=is_multi_year
            )
            for year, rate in zip(years, rates, strict=True)
        )
    agreed = "; ".join(f"{code} {', '.join(map(plain, rates))}" for code, rates in steps.items())
    summary = f"Agreed prices for each contract year from {begins}: {agreed}."
    return settle(contract, summary, actor=actor, now=now, reason=reason)


def _reasons_against(
    account: Account, rights: Rights, terms: Contracts, day: date
) -> Iterator[str]:
    choices = {**span_under(account, terms, day).inputs, "class": account.customer_class}
    return rules.reasons_against_rights(rights, terms, account.utility.book, choices)


def _overlaps(contract: Contract) -> Iterator[str]:
    for other in contracts_of(contract.account):
        if other != contract and other.period.overlap(*contract.period):
            until = f" until {other.end_date}" if other.end_date else ""
            yield (
                f"Account {contract.account.number} already has a contract from "
                f"{other.start_date}{until}. Amend it, or end it first."
            )


def _describe(rights: Rights) -> str:
    figures = {
        "firm demand": rights.firm_demand,
        "interruptible demand": rights.interruptible_demand,
        "storage entitlement": rights.storage_entitlement,
    }
    words = [f"{name} {grouped(figure)}" for name, figure in figures.items() if figure]
    return ", ".join([*words, *["upstream transportation"] * rights.has_upstream, *rights.riders])
