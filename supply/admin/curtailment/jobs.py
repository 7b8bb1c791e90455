"""What staff do to a curtailment."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.http import urlencode

from accounts.models import Account
from billing.models import NoticeCopy
from common.db.choices import choices_of
from common.money import format_money
from common.outcomes import Stored, only
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Enquiry, Job, unchanged
from common.staff.sections import Details, Notice, Section, anchor, list_url, page_url
from common.units import Unit
from orders.admin.base import DatedJob, TimedJob
from orders.operations.cases import COMMISSION
from supply.admin.curtailment.base import ROWS, account_numbered, allocation_sections
from supply.models import Curtailment, OverrunCost
from supply.operations.curtailment import costs, declaring
from supply.operations.curtailment.terminations import give_termination_notice
from supply.operations.curtailment.use import NewUse, record_use
from supply.queries.curtailment.requirements import preview
from supply.queries.curtailment.standing import overruns
from supply.rules.curtailment import CostKind
from tariffs.models import Utility
from tariffs.queries import latest_today, utilities

_DAY = timedelta(days=1)
_HANDED_ON = ("utility", "start", "shortfall")
_READ_BY_CUSTOMERS = "Customers read this."


class _Shortfall(Job[Any]):
    utility = forms.ModelChoiceField(Utility.objects.none(), empty_label=None)
    start = fields.day("From")
    shortfall = forms.IntegerField(min_value=1, max_value=10**12)

    def offer_shortfall(self, among: list[Utility]) -> None:
        """A preview hands its figures on in the address."""
        self.offer("utility", utilities().filter(pk__in=[each.pk for each in among]))
        units = {plan.unit.label for each in among for plan in each.book.curtailment}
        self.fields["shortfall"].label = f"A day's shortfall, in {' or '.join(sorted(units))}"
        handed = {name: self.request.GET[name] for name in _HANDED_ON if name in self.request.GET}
        self.initial = {"start": latest_today() + _DAY, **handed}

    def prepare(self) -> None:
        self.offer_shortfall([each for each in utilities() if each.book.curtailment])


class Preview(_Shortfall, Enquiry[None]):
    title = "Preview a shortfall"
    permission = "supply.view_curtailment"
    explanation = "Shows who would be cut, and by how much. Nothing is changed or sent."

    def sections(self) -> Iterator[Section]:
        if not self.is_valid():
            return
        asked = self.cleaned_data
        utility, start, shortfall = asked["utility"], asked["start"], asked["shortfall"]
        try:
            proposed = preview(utility, start, shortfall)
        except Refusal as refusal:
            yield Notice(str(refusal), "bad")
            return
        if unknown := proposed.unknown:
            text = "Businesses that are left out, with no stated requirement and no history"
            yield Notice(f"{text}: {len(unknown):,}.", "warning", unknown[:ROWS])
        yield from allocation_sections(
            proposed.steps, proposed.volumes, proposed.uncovered, proposed.unit
        )
        current = utility.curtailments.filter(end_date=None).first()
        job, place = (Revise, f"{current.pk}/") if current else (Declare, "")
        if self.request.user.has_perm(job.permission):
            query = urlencode({"utility": utility.pk, "start": start, "shortfall": shortfall})
            url = f"{list_url(Curtailment)}{place}do/{job.slug()}/?{query}"
            yield Details("To go ahead", {"With these figures": anchor(url, job.title)})


class Declare(_Shortfall, TimedJob[None]):
    title = "Declare a curtailment"
    permission = "supply.add_curtailment"
    explanation = "Each business that is cut is sent its authorized volume at once."

    reason = fields.reason(help_text=_READ_BY_CUSTOMERS)

    def perform(self, **values: Any) -> Done:
        curtailment = declaring.declare_curtailment(**values, **self.stamp)
        return Done("It is declared. Print today's notices and mail them.", page_url(curtailment))


class _WhileOpen(DatedJob[Curtailment]):
    permission = "supply.change_curtailment"

    @classmethod
    def applies_to(cls, target: Curtailment) -> bool:
        return target.end_date is None


class Revise(_Shortfall, TimedJob[Curtailment]):
    title = "Revise the shortfall"
    permission = "supply.change_curtailment"
    explanation = "Give the whole shortfall, deeper or eased. Those whose volume changes are told."

    reason = fields.reason(help_text=_READ_BY_CUSTOMERS)

    @classmethod
    def applies_to(cls, target: Curtailment) -> bool:
        return target.end_date is None

    def prepare(self) -> None:
        self.offer_shortfall([self.target.utility])
        del self.fields["utility"]

    def perform(self, **values: Any) -> str:
        declaring.revise_curtailment(self.target, **values, **self.stamp)
        return "It is revised. Print today's notices and mail them."


class Lift(_WhileOpen):
    title = "Lift it"
    explanation = "Pending terminations are cancelled now. Gas that is off is restored on that day."

    end = fields.day("First day of ordinary use")
    reason = fields.reason(help_text=_READ_BY_CUSTOMERS)

    def prepare(self) -> None:
        self.initial = {"end": self.today}

    def perform(self, end: date, reason: str) -> str:
        declaring.lift_curtailment(self.target, end, reason=reason, **self.stamp)
        return "The curtailment is lifted."


class RecordUse(DatedJob[Curtailment]):
    title = "Record a day's use"
    permission = "supply.add_curtaileduse"
    explanation = "For many accounts at once, load a file of curtailed use."

    account = fields.text("Account number", 64)
    day = fields.day("Day")
    used = fields.quantity("Used")

    def prepare(self) -> None:
        self.fields["used"].label = f"Used, in {Unit(self.target.unit).label}"
        self.initial = {"day": min(self.today, self.target.end_date or self.today) - _DAY}

    def perform(self, account: str, day: date, used: Decimal) -> str:
        new = NewUse(account_numbered(account, self.utility), day, used, Unit(self.target.unit))
        only(record_use([new], **self.stamp))
        return "The use is on record."


class ShareCost(DatedJob[Curtailment]):
    title = "Share out a cost"
    permission = "supply.add_overruncost"
    group = "Overruns"
    explanation = (
        "Only what the overruns caused and a supplier has invoiced. It is shared in proportion to "
        "the overruns of these days, so record all their use first."
    )

    kind = forms.TypedChoiceField(choices=choices_of(CostKind), coerce=CostKind)
    reference = fields.text("Number of the supplier's invoice", 64)
    first_day = fields.day("First day")
    last_day = fields.day("Last day")
    amount = fields.amount("Cost")

    @classmethod
    def applies_to(cls, target: Curtailment) -> bool:
        return overruns(target).exists()

    def prepare(self) -> None:
        days = overruns(self.target).dates("date", "day")
        self.initial = {"first_day": days.first(), "last_day": days.last()}

    def perform(self, **values: Any) -> Done:
        stored = costs.share_overrun_cost(self.target, costs.NewCost(**values), **self.dated)
        if stored is Stored.ALREADY_THERE:
            return unchanged("That cost was shared before. Nothing is added.")
        return Done("The cost is shared, and will be on their next bills.")


class ReverseCost(DatedJob[Curtailment]):
    title = "Reverse a cost"
    permission = "supply.change_overruncost"
    group = "Overruns"
    explanation = "Every share of it is taken back. It can then be shared again."

    cost = forms.ModelChoiceField(OverrunCost.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Curtailment) -> bool:
        return target.costs.filter(withdrawn="").exists()

    def prepare(self) -> None:
        standing = self.target.costs.filter(withdrawn="").order_by("-pk")
        self.offer("cost", standing, lambda cost: f"{cost}, {format_money(cost.amount)}")

    def perform(self, cost: OverrunCost, reason: str) -> str:
        costs.reverse_overrun_cost(cost, reason=reason, **self.dated)
        return "The cost is reversed."


class GiveNotice(_WhileOpen):
    title = "Give notice of termination"
    permission = "supply.add_overruntermination"
    group = "Overruns"
    explanation = "The letter goes to the customer and the commission. Print and mail both today."

    account = forms.ModelChoiceField(Account.objects.none(), label="Account that overran")
    commission_address = fields.text("The commission's address", 300)
    commission_email = forms.EmailField(label="Its e-mail", required=False, max_length=254)

    @classmethod
    def applies_to(cls, target: Curtailment) -> bool:
        return super().applies_to(target) and overruns(target).exists()

    def prepare(self) -> None:
        overran = Account.objects.filter(pk__in=overruns(self.target).values("account"))
        self.offer("account", overran.select_related("customer").order_by("number"))
        notices = self.utility.curtailments.values("terminations__case__notice")
        if last := NoticeCopy.objects.filter(notice__in=notices, role=COMMISSION).last():
            self.initial = {"commission_address": last.address, "commission_email": last.email}

    def perform(self, **values: Any) -> Done:
        termination = give_termination_notice(self.target, **values, **self.dated)
        earliest = termination.case.notice.earliest_date
        return Done(f"Notice is given, for {earliest} on.", page_url(termination))
