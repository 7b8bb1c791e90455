"""The account's page, which draws on every app."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern

from accounts.admin import contacts
from accounts.admin import jobs as account_jobs
from accounts.admin import sections as account_sections
from accounts.admin.notes import LogCall
from accounts.admin.opening import OpenAccount, OpenPartyAccount
from accounts.admin.search import SearchesAccounts
from accounts.admin.terms import DropSchedule
from accounts.models import Account
from billing.admin import (
    arrangements,
    deposits,
    money_jobs,
    service_jobs,
)
from billing.admin.bills import statement_links
from billing.admin.complaints import LogComplaint
from billing.admin.debits import account_jobs as bank_debit
from billing.admin.rebilling import ChooseAndRebill
from billing.admin.reopening import UndoStop
from billing.queries.balances import balance_from, with_balances
from common.staff.records import RecordAdmin
from common.staff.sections import money
from gasworks.desk import account_buttons
from gasworks.desk.account_overview import overview
from gasworks.desk.account_tabs import TABS
from orders.admin import account_jobs as order_jobs
from orders.admin.applying import TakeApplication
from orders.admin.service_lines.requests import RequestForAccount
from orders.admin.starting import MoveService, StartService
from portal import admin as online
from supply.admin.assignment import commodity
from supply.admin.contracts.agreement_jobs import Sign
from supply.admin.elections import choices as elections
from supply.admin.elections.drops import ReceiveDropForm
from supply.admin.elections.lapses import ReportLapse
from supply.admin.expansion import jobs as expansion_jobs


@admin.register(Account)
class AccountAdmin(SearchesAccounts, RecordAdmin):
    list_display = ("number", "name", "address", "utility", "customer_class", "balance", "state")
    list_display_links = ("number", "name")
    list_filter = ("utility", "customer_class", ("end_date", admin.EmptyFieldListFilter))
    list_select_related = ("customer", "premises", "utility")
    ordering = ("number",)
    list_jobs = (
        TakeApplication,
        OpenAccount,
        expansion_jobs.OpenOnRate,
        OpenPartyAccount,
    )
    jobs = (
        StartService,
        MoveService,
        ChooseAndRebill,
        LogCall,
        LogComplaint,
        account_jobs.EnterRead,
        *money_jobs.JOBS,
        *bank_debit.JOBS,
        *arrangements.ACCOUNT_JOBS,
        account_jobs.EditDetails,
        *service_jobs.JOBS,
        UndoStop,
        DropSchedule,
        Sign,
        account_jobs.AddMeter,
        account_jobs.JoinCustomer,
        *order_jobs.JOBS,
        RequestForAccount,
        *deposits.JOBS,
        *contacts.JOBS,
        elections.RecordElection,
        ReceiveDropForm,
        ReportLapse,
        *expansion_jobs.JOBS,
        *commodity.JOBS,
        *online.JOBS,
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_balances(super().get_queryset(request))

    @admin.display(ordering="customer__name")
    def name(self, account: Account) -> str:
        return account.customer.name

    @admin.display(ordering="premises__address")
    def address(self, account: Account) -> str:
        return account.premises.address

    def balance(self, account: Account) -> str:
        return money(balance_from(account).total)

    @admin.display(description="")
    def state(self, account: Account) -> str:
        return account_sections.state_badge(account)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:object_id>/tab/<slug:slug>/", self.tab_view, "tab"),
            self.route("<int:object_id>/jobs/", self.jobs_view, "jobs"),
            self.route("<int:object_id>/event/<int:event_id>/", self.event_view, "event"),
            *super().get_urls(),
        ]

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        account = self.visible_record(request, object_id)
        return self._page(request, account, "overview", **overview(request, account))

    def tab_view(self, request: HttpRequest, object_id: int, slug: str) -> HttpResponse:
        account = self.visible_record(request, object_id)
        if slug not in TABS:
            raise Http404
        sections = TABS[slug].shown(request, account)
        return self._page(request, account, "tab", tab=slug, sections=sections)

    def jobs_view(self, request: HttpRequest, object_id: int) -> HttpResponse:
        account = self.visible_record(request, object_id)
        menus = account_buttons.menus(request, account, self.jobs)
        return self._page(request, account, "jobs", menus=menus)

    def event_view(self, request: HttpRequest, object_id: int, event_id: int) -> HttpResponse:
        account = self.visible_record(request, object_id)
        event = get_object_or_404(account.events, pk=event_id)
        return self._page(request, account, "tab", sections=[account_sections.change(event)])

    def _page(
        self, request: HttpRequest, account: Account, template: str, **context: Any
    ) -> HttpResponse:
        frame = {
            "account": account,
            "tabs": TABS,
            "links": statement_links(request, account),
            "common_jobs": account_buttons.common(request, account),
            "has_more_jobs": account_buttons.has_menus(request, self.jobs),
        }
        return self.render(
            request, f"gasworks/account/{template}.html", account, **frame, **context
        )
