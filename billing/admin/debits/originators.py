"""The utility's agreement with its bank."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.models import Originator
from billing.operations.debits.originators import CURRENCY, set_originator
from common.numbers import plain
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, money, page_url, show
from tariffs.models import Utility


class _Settings(Job[Any]):
    permission = "billing.change_originator"

    bank_name = fields.text("Bank's name", 23)
    bank_routing = fields.text("Bank's routing number", 9)
    company_name = fields.text("Company name", 16, help_text="As on customers' bank statements.")
    company_id = fields.text("Company ID", 10, help_text="Ten characters, given by the bank.")
    origin = fields.text(
        "Immediate origin", 10, required=False, help_text="If the bank wants other than the ID."
    )
    review_multiple = fields.rate(
        "Hold autopay over this multiple", help_text="Of the year's highest earlier bill."
    )
    review_margin = fields.amount("But only if over that bill by more than")
    review_first_bill = fields.amount("With no earlier bill, hold autopay over")
    is_open = fields.tick(
        "Take new debits", help_text="If not, what is authorized already still goes on."
    )

    def prepare(self) -> None:
        current = self.target or Originator()
        self.initial = {n: getattr(current, n) for n in _Settings.base_fields if n != "token"}

    def perform(self, utility: Utility | None = None, **settings: Any) -> Done:
        originator = set_originator(
            utility or self.target.utility, actor=self.actor, now=timezone.now(), **settings
        )
        return Done("Saved.", page_url(originator))


class _SetUp(_Settings):
    title = "Set up bank debit"
    explanation = "Your bank gives you these when it agrees to take your ACH files."
    field_order = ("utility",)

    utility = forms.ModelChoiceField(Utility.objects.none())

    @classmethod
    def applies_to(cls, target: None) -> bool:
        return _not_set_up().exists()

    def prepare(self) -> None:
        super().prepare()
        self.offer("utility", _not_set_up())


class Change(_Settings):
    title = "Change the settings"


@admin.register(Originator)
class OriginatorAdmin(RecordAdmin):
    list_display = ("utility", "bank_name", "company_name", "company_id", "is_open")
    list_select_related = ("utility",)
    list_jobs = (_SetUp,)
    jobs = (Change,)

    def sections(self, request: HttpRequest, record: Originator) -> Iterator[Section]:
        yield Details(
            "The bank",
            {
                "Takes new debits": record.is_open,
                "Bank": record.bank_name,
                "Routing number": record.bank_routing,
                "Company name": record.company_name,
                "Company ID": record.company_id,
                "Immediate origin": record.sender.origin,
                "Last changed": f"{show(record.changed_at)} by {record.changed_by}",
            },
        )
        yield Details(
            "Autopay is held for review",
            {
                "When over": f"{plain(record.review_multiple)} × the year's highest earlier bill",
                "And over that bill by": money(record.review_margin),
                "With no earlier bill, over": money(record.review_first_bill),
            },
        )


def _not_set_up() -> QuerySet[Utility]:
    return Utility.objects.filter(currency=CURRENCY, originator=None)
