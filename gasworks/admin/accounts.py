"""The account's page, which draws on every app."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin import alerts, contacts
from accounts.admin import jobs as account_jobs
from accounts.admin import sections as account_sections
from accounts.admin.parties import OpenPartyAccount
from accounts.models import Account
from billing.admin import (
    arrangements,
    arrangements_jobs,
    deposits,
    money_jobs,
    notices,
    service_jobs,
)
from billing.admin import sections as billing_sections
from billing.admin.bills import statement_links
from billing.admin.debits import account_jobs as bank_debit
from billing.admin.reopening import UndoStop
from billing.queries.balances import balance_from, with_balances
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Section, money
from orders.admin import account_jobs as order_jobs
from orders.admin import cases, certificates, holds, standing
from orders.admin import sections as order_sections
from orders.admin.applying import TakeApplication
from orders.admin.extensions.sections import mains_of
from orders.admin.service_lines.register import work_grid
from orders.admin.service_lines.requests import RequestForAccount
from portal import admin as online
from supply.admin import availability, commodity, elections
from supply.admin.contracts.agreement_jobs import Sign
from supply.admin.contracts.sections import contracts_grid
from supply.admin.drops import ReceiveDropForm
from supply.admin.lapses import ReportLapse
from supply.admin.transportation.sections import transportation_grid


@admin.register(Account)
class AccountAdmin(RecordAdmin):
    list_display = ("number", "name", "address", "utility", "customer_class", "balance", "state")
    list_display_links = ("number", "name")
    list_filter = ("utility", "customer_class", ("end_date", admin.EmptyFieldListFilter))
    list_select_related = ("customer", "premises", "utility")
    ordering = ("number",)
    search_fields = (
        "number",
        "customer__name",
        "customer__email",
        "customer__phone",
        "premises__address",
        "installations__meter__number",
    )
    search_help_text = "Number, name, address, phone, e-mail or meter"
    list_jobs = (
        TakeApplication,
        account_jobs.OpenAccount,
        availability.OpenOnRate,
        OpenPartyAccount,
    )
    jobs = (
        account_jobs.EnterRead,
        *money_jobs.JOBS,
        *bank_debit.JOBS,
        *arrangements_jobs.JOBS,
        account_jobs.EditDetails,
        *service_jobs.JOBS,
        UndoStop,
        account_jobs.DropSchedule,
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
        *availability.JOBS,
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

    def links(self, request: HttpRequest, record: Account) -> Links:
        return statement_links(request, record)

    def sections(self, request: HttpRequest, record: Account) -> Iterator[Section]:
        may = request.user.has_perm
        yield standing.standing_card(record)
        if may("accounts.view_alert"):
            yield from alerts.open_alerts(record)
        yield from billing_sections.open_exceptions(record)
        yield account_sections.customer(record)
        yield account_sections.service(record, order_sections.premises_details(record))
        yield billing_sections.balance(record)
        yield from commodity.gas_supply(request, record)
        if may("billing.view_paymentplan"):
            yield from arrangements.ways_to_pay(record)
        yield from bank_debit.bank_debit_sections(request, record)
        if may("orders.view_order"):
            yield order_sections.open_orders(record)
        if may("orders.view_application"):
            yield order_sections.applications(record)
        if may("orders.view_workagreement"):
            yield work_grid(record)
        yield contracts_grid(request, record)
        if may("orders.view_case"):
            yield cases.cases_grid(record)
        if may("orders.view_hold"):
            yield holds.holds_grid(record)
        yield certificates.certificates_grid(request, record)
        if may("billing.view_deposit"):
            yield deposits.deposits_grid(record)
        if may("orders.view_mainextension"):
            yield mains_of(record)
        yield from availability.rate_and_supply(request, record)
        yield from transportation_grid(request, record)
        yield contacts.contacts_grid(record)
        yield online.logins_grid(request, record)
        if may("billing.view_notice"):
            yield notices.notices_grid(record)
        yield from billing_sections.activity(record)
        if may("orders.view_order"):
            yield order_sections.past_orders(record)
        yield from account_sections.history(record)
