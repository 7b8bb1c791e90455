"""What an account's page keeps behind tabs, so that its overview need not load it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.http import HttpRequest

from accounts.admin import sections as account_sections
from accounts.admin.contacts import contacts_grid
from accounts.models import Account
from billing.admin import sections as billing_sections
from billing.admin.approvals import approvals_grid
from billing.admin.arrangements import ways_to_pay
from billing.admin.debits.account_jobs import bank_debit_sections
from billing.admin.deposits import deposits_grid
from billing.admin.notices import notices_grid
from billing.admin.usage import usage_chart
from common.staff.sections import Grid, Section
from orders.admin import sections as order_sections
from orders.admin.cases import cases_grid
from orders.admin.certificates import certificates_grid
from orders.admin.extensions.sections import mains_of
from orders.admin.holds import holds_grid
from orders.admin.service_lines.register import work_grid
from portal.admin import logins_grid
from supply.admin.assignment.commodity import gas_supply
from supply.admin.contracts.sections import contracts_grid
from supply.admin.expansion.sections import rate_and_supply
from supply.admin.transportation.sections import transportation_grid


class _Tab(NamedTuple):
    title: str
    sections: Callable[[HttpRequest, Account], Iterator[Section]]

    def shown(self, request: HttpRequest, account: Account) -> list[Section]:
        sections = self.sections(request, account)
        return [each for each in sections if not isinstance(each, Grid) or each.rows or each.empty]


def _ledger(request: HttpRequest, account: Account) -> Iterator[Section]:
    yield billing_sections.balance(account)
    if request.user.has_perm("billing.view_bill"):
        yield billing_sections.latest_bills(account)
    if request.user.has_perm("billing.view_posting"):
        yield billing_sections.latest_postings(account)
    if request.user.has_perm("billing.view_approval"):
        yield approvals_grid(account)


def _paying(request: HttpRequest, account: Account) -> Iterator[Section]:
    if request.user.has_perm("billing.view_paymentplan"):
        yield from ways_to_pay(account)
    yield from bank_debit_sections(request, account)
    if request.user.has_perm("billing.view_deposit"):
        yield deposits_grid(account)


def _collections(request: HttpRequest, account: Account) -> Iterator[Section]:
    if request.user.has_perm("orders.view_case"):
        yield cases_grid(account)
    if request.user.has_perm("orders.view_hold"):
        yield holds_grid(account)
    yield certificates_grid(request, account)
    if request.user.has_perm("billing.view_notice"):
        yield notices_grid(account)


def _service(request: HttpRequest, account: Account) -> Iterator[Section]:
    yield account_sections.service(request, account, order_sections.premises_details(account))
    yield from usage_chart(account)
    if request.user.has_perm("accounts.view_read"):
        yield billing_sections.latest_reads(account)
    yield account_sections.schedules_grid(account)


def _field_work(request: HttpRequest, account: Account) -> Iterator[Section]:
    if request.user.has_perm("orders.view_order"):
        yield order_sections.open_orders(account)
        yield order_sections.past_orders(account)
    if request.user.has_perm("orders.view_application"):
        yield order_sections.applications(account)
    if request.user.has_perm("orders.view_workagreement"):
        yield work_grid(account)
    if request.user.has_perm("orders.view_mainextension"):
        yield mains_of(account)


def _supply(request: HttpRequest, account: Account) -> Iterator[Section]:
    yield from gas_supply(request, account)
    yield contracts_grid(request, account)
    yield from rate_and_supply(request, account)
    yield from transportation_grid(request, account)


def _contacts(request: HttpRequest, account: Account) -> Iterator[Section]:
    yield account_sections.customer(account)
    yield contacts_grid(account)
    yield logins_grid(request, account)


TABS = {
    "ledger": _Tab("Ledger", _ledger),
    "paying": _Tab("Ways to pay", _paying),
    "collections": _Tab("Collections", _collections),
    "service": _Tab("Meters and terms", _service),
    "field-work": _Tab("Field work", _field_work),
    "supply": _Tab("Supply", _supply),
    "contacts": _Tab("Contacts", _contacts),
}
