"""Notices of disconnection, and the cases that they open."""

from collections.abc import Iterator
from datetime import date

from django import forms
from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Account
from billing.models import Notice
from billing.queries.notices import went_out
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, Tone, badge, link, money, page_url, show
from orders.admin.base import Collecting, noticed_grounds
from orders.admin.order_sections import go_aheads
from orders.admin.sections import orders_grid
from orders.admin.standing import standing_card
from orders.models import Case
from orders.operations import cases
from orders.queries import guard
from orders.queries.arrears import still_owed
from orders.rules.orders import Ground

_ROWS = 13
_TONES: dict[str, Tone] = {
    Case.Status.OPEN: "warning",
    Case.Status.CURED: "good",
    Case.Status.DISCONNECTED: "bad",
}


class GiveNotice(Collecting[Account]):
    title = "Give notice of disconnection"
    permission = "orders.add_case"
    explanation = (
        "The letter is dated today, so print it and mail it today. The daily round gives notice "
        "for nonpayment by itself."
    )
    hides_optional = True

    ground = forms.ChoiceField(widget=forms.RadioSelect)
    reason = fields.reason(
        "What was found", required=False, help_text="Printed in the letter. Not for nonpayment."
    )

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return bool(noticed_grounds(target)) and not any(guard.reasons_it_is_moot(target))

    def prepare(self) -> None:
        self.offer("ground", noticed_grounds(self.account))

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)

    def perform(self, ground: str, reason: str) -> Done:
        case = cases.give_notice(
            self.account, Ground(ground), reason=reason, actor=self.actor, today=self.today
        )
        return Done(f"Notice is given, for {case.notice.earliest_date} on.", page_url(case))


class _OnAnOpenCase(Collecting[Case]):
    permission = "orders.change_case"
    group = ""

    @classmethod
    def applies_to(cls, target: Case) -> bool:
        return target.status == Case.Status.OPEN

    def sections(self) -> Iterator[Section]:
        yield standing_card(self.request, self.account)


class RecordWinterContact(_OnAnOpenCase):
    title = "Record a winter contact"
    explanation = "One made in person or by phone. The daily round mails one by itself."

    day = fields.day("Made on")
    how = fields.reason("Who was told, and how")

    @classmethod
    def applies_to(cls, target: Case) -> bool:
        account = target.account
        terms = guard.terms_of(account, account.utility.today())
        is_a_homes_debt = target.ground == Ground.NONPAYMENT and guard.is_home(account)
        return super().applies_to(target) and is_a_homes_debt and bool(terms and terms.winter)

    def prepare(self) -> None:
        self.initial = {"day": self.today}

    def perform(self, day: date, how: str) -> str:
        cases.record_winter_contact(self.target, day, how=how, actor=self.actor, today=self.today)
        return "The contact is recorded."


class Withdraw(_OnAnOpenCase):
    title = "Withdraw the notice"
    explanation = (
        "Any order under it is cancelled. A delinquent account gets another notice at the next "
        "daily round, unless you place a hold on it."
    )

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        cases.withdraw_notice(self.target, reason=reason, **self.stamp)
        return "The notice is withdrawn."


def cases_grid(account: Account) -> Grid:
    return Grid(
        "Disconnection cases",
        ("Case", "Status", "Notice given", "Demanded>", "Closed", "Outcome"),
        [
            (c, _badge(c), c.notice.date, money(c.notice.amount), c.closed_date, c.outcome)
            for c in account.cases.select_related("notice").order_by("-pk")[:_ROWS]
        ],
    )


def _badge(case: Case) -> str:
    return badge(case.get_status_display(), _TONES.get(case.status, "plain"))


def _letters(case: Case) -> Grid:
    def row(notice: Notice) -> tuple[object, ...]:
        sent = went_out(notice) or badge("Not yet", "bad")
        return link(notice, notice.title), sent, money(notice.amount), notice.earliest_date

    letters = filter(None, (case.notice, case.winter_notice, case.tenants_notice))
    return Grid("Letters", ("Letter", "Went out", "Amount>", "Earliest day"), [*map(row, letters)])


@admin.register(Case)
class CaseAdmin(RecordAdmin):
    list_display = ("__str__", "state", "account", "given", "demanded", "earliest", "closed_date")
    list_filter = ("status", "ground", "account__utility")
    list_select_related = ("account__customer", "notice")
    ordering = (F("closed_date").desc(nulls_first=True), "pk")
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"
    jobs = (RecordWinterContact, Withdraw)

    @admin.display(description="Status", ordering="status")
    def state(self, case: Case) -> str:
        return _badge(case)

    @admin.display(description="Notice given", ordering="notice__date")
    def given(self, case: Case) -> str:
        return show(case.notice.date)

    @admin.display(ordering="notice__amount")
    def demanded(self, case: Case) -> str:
        return money(case.notice.amount)

    @admin.display(description="Earliest day", ordering="notice__earliest_date")
    def earliest(self, case: Case) -> str:
        return show(case.notice.earliest_date)

    def sections(self, request: HttpRequest, record: Case) -> Iterator[Section]:
        account, is_open = record.account, record.status == Case.Status.OPEN
        calendar = account.utility.calendar
        owed = still_owed(record, calendar.day_of(timezone.now())) if is_open else None
        if is_open:
            yield standing_card(request, account)
        yield Details(
            str(record),
            {
                "Status": _badge(record),
                "Account": account,
                "Address": account.premises.address,
                "Demanded": money(record.notice.amount),
                "Still owed of that": money(owed or None),
                "Winter contact in person": record.contact_date,
                "Closed": record.closed_date,
                "Outcome": record.outcome,
            },
        )
        yield _letters(record)
        orders = account.orders.filter(
            ground=record.ground, requested_at__gte=calendar.at(record.notice.date)
        )
        if record.closed_date:
            orders = orders.filter(
                requested_at__lt=calendar.at(record.closed_date + date.resolution)
            )
        yield orders_grid("Orders", orders.order_by("pk"))
        yield go_aheads(record.go_aheads.all(), account.utility)
        yield Grid(
            "County lists",
            ("Date", "List", "County"),
            [(e.date, link(e, e.get_kind_display()), e.county) for e in record.listings.all()],
        )
