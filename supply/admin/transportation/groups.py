from collections.abc import Iterator, Sequence
from datetime import date

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Grid, Section, link, list_url, page_url
from supply.admin.transportation.base import statements_grid
from supply.admin.transportation.sections import state_badge
from supply.models import CustomerGroup, GroupMember, Settlement, TransportAgreement
from supply.operations.transportation.groups import form_group, join_group, leave_group
from supply.queries.transportation.agreements import agreements, unfinished

_CHANGE = "supply.change_customergroup"


class _MemberFields(forms.Form):
    members = forms.ModelMultipleChoiceField(
        agreements().filter(unfinished()), widget=forms.CheckboxSelectMultiple
    )
    month = fields.day("From the first of")


class _FormGroup(_MemberFields, Job[None]):
    title = "Form a group"
    permission = "supply.add_customergroup"
    explanation = "Its members are balanced together, and share the result by their consumption."
    field_order = ["name"]

    name = fields.text("Name", 100)

    def perform(self, name: str, members: Sequence[TransportAgreement], month: date) -> Done:
        group = form_group(name, list(members), month, actor=self.actor)
        return Done(f"{group} is formed.", page_url(group))


class Join(_MemberFields, Job[CustomerGroup]):
    title = "Add members"
    permission = _CHANGE

    def perform(self, members: Sequence[TransportAgreement], month: date) -> str:
        join_group(self.target, list(members), month, actor=self.actor)
        return f"They are members from {month}."


class Leave(Job[CustomerGroup]):
    title = "Take a member out"
    permission = _CHANGE
    explanation = "It takes its share of the balance with it."

    member = forms.ModelChoiceField(GroupMember.objects.none(), empty_label=None)
    month = fields.day("From the first of")
    reason = fields.reason()

    def prepare(self) -> None:
        self.offer("member", self.target.members.filter(end_date=None).order_by("pk"))

    def perform(self, member: GroupMember, month: date, reason: str) -> str:
        leave_group(member, month, reason=reason, actor=self.actor)
        return f"It is out of the group from {month}."


@admin.register(CustomerGroup)
class CustomerGroupAdmin(RecordAdmin):
    list_display = ("name", "utility")
    ordering = ("name",)
    search_fields = ("name", "members__agreement__account__number")
    search_help_text = "Name, or a member's account"
    list_jobs = (_FormGroup,)
    jobs = (Join, Leave)

    def sections(self, request: HttpRequest, record: CustomerGroup) -> Iterator[Section]:
        members = record.members.select_related("agreement__account__customer").order_by("pk")
        yield Grid(
            "Members",
            ("Account", "Joined", "Left", "Agreement"),
            [
                (
                    link(each.agreement, each.agreement.account),
                    *(each.start_date, each.end_date, state_badge(each.agreement)),
                )
                for each in members
            ],
        )
        more = list_url(Settlement, q=record.name)
        yield statements_grid(record.settlements.all(), more=more, accounts=True)
