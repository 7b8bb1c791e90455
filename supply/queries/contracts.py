from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from django.db.models import F, QuerySet, Sum

from accounts.models import Account, ScheduleSpan
from accounts.queries import in_force_on
from accounts.rules.stipulations import Dated
from common.numbers import grouped
from common.refusals import Refusal
from supply.models import Contract, ContractDay, ContractInterruption
from supply.rules.contracts.agreements import Agreement, Phasing, Rights, YearPrice
from supply.rules.contracts.interruptions import covers_day
from supply.rules.contracts.storage import Authorization
from tariffs.book import version_on
from tariffs.book.contracts import Contracts
from tariffs.models import Utility
from tariffs.rating import InputValue, parse_inputs
from tariffs.rating.results import FiledRate


def contract_terms(utility: Utility, day: date) -> Contracts:
    if terms := version_on(utility.book.contracts, day):
        return terms
    raise Refusal(f"{utility} has no terms for service contracts on {day}.")


def terms_of(contract: Contract) -> Contracts:
    """A contract keeps to the terms that were in force when it started."""
    return contract_terms(contract.account.utility, contract.start_date)


def contracts_of(account: Account) -> QuerySet[Contract]:
    """Those that were not cancelled, oldest first."""
    return account.contracts.exclude(end_date=F("start_date")).order_by("start_date")


def span_under(account: Account, terms: Contracts, day: date) -> ScheduleSpan:
    if span := account.spans.filter(in_force_on(day), schedule=terms.schedule).first():
        return span
    raise Refusal(f"Account {account.number} is not on schedule {terms.schedule} on {day}.")


def standing_rights(account: Account, day: date) -> Rights:
    """What the account's own inputs give it, as a start for a contract."""
    terms = contract_terms(account.utility, day)
    inputs = span_under(account, terms, day).inputs
    entitlement = inputs.get(terms.storage.entitlement_input, 0) if terms.storage else 0
    return Rights(
        firm_demand=Decimal(inputs.get(terms.demand_input, 0)),
        storage_entitlement=Decimal(entitlement),
        riders=[rider.flag for rider in terms.riders if inputs.get(rider.flag)],
    )


def own_inputs(contract: Contract, day: date) -> dict[str, InputValue]:
    """Those that the account last had on the contract's schedule, as of a day."""
    account, book = contract.account, contract.account.utility.book
    spans = account.spans.filter(
        schedule=terms_of(contract).schedule, start_date__lte=max(day, contract.start_date)
    )
    stored = spans.order_by("start_date").values_list("inputs", flat=True).last() or {}
    known = {name: value for name, value in stored.items() if name in book.inputs}
    return parse_inputs(book, known | {"class": account.customer_class})


def filed_rates(contract: Contract, day: date) -> dict[str, FiledRate]:
    tariff, day = contract.account.utility.tariff, max(day, contract.start_date)
    return tariff.filed_rates(terms_of(contract).schedule, day, own_inputs(contract, day))


def unit_of(contract: Contract, kind: str) -> str:
    terms = terms_of(contract)
    name = terms.demand_input
    if kind == ContractDay.Kind.WITHDRAWAL:
        if terms.storage is None:
            raise Refusal(f"Storage is not offered under {terms.source}.")
        name = terms.storage.entitlement_input
    return contract.account.utility.book.inputs[name].unit


def agreement_of(contract: Contract) -> Agreement:
    amendments = contract.amendments.filter(withdrawn=False).order_by("start_date")
    days: dict[str, dict[date, Decimal]] = {kind: {} for kind in ContractDay.Kind}
    recorded = contract.days.filter(withdrawn=False).order_by("date")
    for kind, day, quantity in recorded.values_list("kind", "date", "quantity"):
        days[kind][day] = quantity
    prices = contract.prices.filter(withdrawn=False).order_by("year", "pk")
    transitions = contract.transitions.filter(withdrawn=False).values_list(*Phasing._fields)
    authorizations = contract.authorizations.filter(withdrawn=False)
    charges = contract.charges.filter(withdrawn=False).values_list("date", "name")
    return Agreement(
        terms=terms_of(contract),
        period=contract.period,
        amendments={
            row[0]: Rights(*row[1:])
            for row in amendments.values_list("start_date", *Rights._fields)
        },
        prices=[YearPrice(*row) for row in prices.values_list(*YearPrice._fields)],
        transitions=[Phasing(*row) for row in transitions],
        authorizations=[
            Authorization(*row) for row in authorizations.values_list(*Authorization._fields)
        ],
        volumes=days[ContractDay.Kind.VOLUME],
        withdrawals=days[ContractDay.Kind.WITHDRAWAL],
        charges=[Dated(*row) for row in charges.annotate(total=Sum("amount"))],
    )


def breaches(contract: Contract, agreement: Agreement) -> Iterator[str]:
    """What the customer took without the right to."""
    for day in agreement.withdrawals:
        if excess := agreement.withdrawal_on(day).unauthorized:
            yield (
                f"On {day}, {grouped(excess)} {unit_of(contract, ContractDay.Kind.WITHDRAWAL)} was "
                "withdrawn from storage without authorization. It is not billed: authorize it, "
                "or correct the day's figure."
            )
    calendar = contract.account.utility.calendar
    for each in contract.interruptions.order_by("starts_at"):
        for day, volume in agreement.volumes.items():
            limit = agreement.rights_on(day).firm_demand if each.limit is None else each.limit
            if volume > limit and covers_day(each.starts_at, each.ends_at, day, calendar.zone):
                yield (
                    f"On {day}, {grouped(volume - limit)} "
                    f"{unit_of(contract, ContractDay.Kind.VOLUME)} was taken above what the "
                    f"interruption from {calendar.show(each.starts_at)} allowed."
                )


def has_storage(contract: Contract) -> bool:
    return contract.amendments.filter(withdrawn=False, storage_entitlement__gt=0).exists()


def unfinished_interruptions(contract: Contract, now: datetime) -> QuerySet[ContractInterruption]:
    return contract.interruptions.exclude(ends_at__lte=now).exclude(ends_at=F("starts_at"))
