"""The account's page, which draws on every app."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin import jobs as account_jobs
from accounts.admin import sections as account_sections
from accounts.models import Account
from billing.admin import money_jobs, service_jobs
from billing.admin import sections as billing_sections
from billing.admin.bills import statement_links
from billing.queries.balances import balance_from, with_balances
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Section, money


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
    list_jobs = (account_jobs.OpenAccount,)
    jobs = (
        account_jobs.EnterRead,
        *money_jobs.JOBS,
        account_jobs.EditDetails,
        *service_jobs.JOBS,
        account_jobs.DropSchedule,
        account_jobs.AddMeter,
        account_jobs.JoinCustomer,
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
        yield from billing_sections.open_exceptions(record)
        yield account_sections.customer(record)
        yield account_sections.service(record)
        yield billing_sections.balance(record)
        yield from billing_sections.activity(record)
        yield from account_sections.history(record)
