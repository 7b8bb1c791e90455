"""What the office does about an order's costs and charges."""

from collections.abc import Iterator
from typing import Any

from django import forms

from common.money import format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.sections import Section
from orders.admin import order_sections
from orders.admin.base import TimedJob
from orders.admin.order_jobs import OpenOrderJob
from orders.admin.work_fields import CostFields
from orders.models import CostItem, Order
from orders.operations import charges


class RecordCosts(CostFields, OpenOrderJob):
    title = "Record time and materials"
    group = "Costs"

    def prepare(self) -> None:
        self.ask_for_costs()

    def fieldsets(self) -> Iterator[Fieldset]:
        return self.cost_fieldsets(folds=False)

    def sections(self) -> Iterator[Section]:
        yield order_sections.costs(self.target)

    def perform(self, **_: Any) -> str:
        if not (costs := self.described_costs()):
            raise Refusal("Enter some time or materials.")
        charges.record_costs(self.target, costs, **self.stamp)
        return "Recorded."


class StrikeOutCost(OpenOrderJob):
    title = "Strike out an item"
    group = "Costs"
    explanation = "It stays on the order's page, and no longer counts."

    item = forms.ModelChoiceField(CostItem.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        return target.is_open and target.costs.filter(struck_out=False).exists()

    def prepare(self) -> None:
        items = self.target.costs.filter(struck_out=False)
        self.offer("item", items, lambda item: f"{item}, {format_money(item.amount)}")

    def sections(self) -> Iterator[Section]:
        yield order_sections.costs(self.target)

    def perform(self, item: CostItem, reason: str) -> str:
        charges.strike_out_cost(item, reason=reason, **self.stamp)
        return "Struck out."


class WaiveCharges(TimedJob[Order]):
    title = "Waive charges"
    permission = "orders.waive_charge"
    explanation = "Those already posted are reversed, and those still to come will not be made."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        posted = target.charges.filter(posting__isnull=False, posting__reversal=None)
        may_yet_charge = bool(target.account_id or target.application_id) and not target.waiver
        return (target.is_open and may_yet_charge) or posted.exists()

    def sections(self) -> Iterator[Section]:
        yield order_sections.charges(self.target)

    def perform(self, reason: str) -> str:
        charges.waive_charges(self.target, reason=reason, **self.stamp)
        return "The order's charges are waived."
