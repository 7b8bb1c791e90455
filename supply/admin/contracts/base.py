"""What jobs on a contract share."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages

from billing.operations.rebills import Rebilled
from common.numbers import ZERO
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import page_url
from orders.admin.base import DatedJob
from supply.models import Contract
from supply.queries.contracts import terms_of
from supply.rules.contracts.agreements import Rights
from tariffs.book import Book
from tariffs.book.contracts import Contracts

_RIDER = "rider:"


class ContractJob(DatedJob[Contract]):
    permission = "supply.change_contract"

    @classmethod
    def applies_to(cls, target: Contract) -> bool:
        return target.end_date != target.start_date and cls.is_of_use(target)

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return True

    @cached_property
    def terms(self) -> Contracts:
        return terms_of(self.target)

    def done(self, message: str, rebilled: Rebilled) -> Done:
        return report(self.target, message, rebilled)


def report(contract: Contract, message: str, rebilled: Rebilled) -> Done:
    contract.refresh_from_db(fields=["rebill_from"])
    if contract.rebill_from:
        waiting = f"{message} Issued bills cannot be corrected yet."
        return Done(waiting, page_url(contract), messages.WARNING)
    return Done(f"{message} {rebilled}", page_url(contract))


def rights_fields(terms: Contracts, book: Book, rights: Rights) -> dict[str, forms.Field]:
    unit = book.inputs[terms.demand_input].unit
    found: dict[str, forms.Field] = {
        "firm_demand": fields.quantity(
            f"Firm contract demand, {unit} a day", initial=rights.firm_demand or None
        ),
        "interruptible_demand": fields.quantity(
            f"Interruptible demand, {unit} a day",
            required=False,
            initial=rights.interruptible_demand or None,
            help_text="It counts toward eligibility. Gas above the firm demand is overrun.",
        ),
    }
    if terms.storage:
        spec = book.inputs[terms.storage.entitlement_input]
        found["storage_entitlement"] = fields.quantity(
            f"{spec.label}, {spec.unit}", required=False, initial=rights.storage_entitlement or None
        )
    if terms.pass_through:
        found["has_upstream"] = fields.tick(terms.pass_through.title, initial=rights.has_upstream)
    for rider in terms.riders:
        label = book.inputs[rider.flag].label
        found[_RIDER + rider.flag] = fields.tick(label, initial=rider.flag in rights.riders)
    return found


def rights_from(values: dict[str, Any]) -> Rights:
    return Rights(
        values["firm_demand"],
        values["interruptible_demand"] or ZERO,
        values.get("storage_entitlement") or ZERO,
        values.get("has_upstream", False),
        [name.removeprefix(_RIDER) for name in values if name.startswith(_RIDER) and values[name]],
    )
