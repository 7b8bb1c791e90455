from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html_join

from accounts.queries import meters_in_place
from billing.admin.bills import statement_links
from common.staff.records import Links, RecordAdmin
from common.staff.sections import Details, Section, link
from supply.admin.contracts import agreement_jobs, day_jobs, sections
from supply.models import Contract
from supply.queries.contracts import agreement_of
from supply.rules.contracts.agreements import year_of


@admin.register(Contract)
class ContractAdmin(RecordAdmin):
    list_display = ("account", "location", "start_date", "end_date", "state")
    list_select_related = ("account__customer", "account__premises", "account__utility__edition")
    ordering = ("account__number", "-start_date")
    search_fields = ("account__number", "account__customer__name", "account__premises__address")
    search_help_text = "Account number, name or address"
    list_jobs = (agreement_jobs.ChooseAccount,)
    jobs = (*day_jobs.JOBS, *agreement_jobs.JOBS)

    def location(self, contract: Contract) -> str:
        return contract.account.premises.address

    @admin.display(description="")
    def state(self, contract: Contract) -> str:
        return sections.state(contract, contract.account.utility.today())

    def links(self, request: HttpRequest, record: Contract) -> Links:
        return statement_links(request, record.account)

    def sections(self, request: HttpRequest, record: Contract) -> Iterator[Section]:
        account, agreement = record.account, agreement_of(record)
        today = account.utility.today()
        meters = ((link(each.meter),) for each in meters_in_place(account))
        is_running = record.start_date <= today < record.period.end
        yield from sections.warnings(record, agreement)
        yield Details(
            "Contract",
            {
                "Account": account,
                "Location": account.premises.address,
                "Meters": format_html_join(", ", "{}", meters),
                "From": record.start_date,
                "Until": record.end_date or "No end",
                "Contract year": year_of(record.start_date, today) if is_running else None,
                "State": sections.state(record, today),
            },
        )
        yield sections.amendments(record, agreement)
        yield sections.prices(record, agreement, today)
        yield sections.riders(record, agreement, today)
        yield sections.transitions(record)
        yield from sections.volumes(record, agreement)
        yield from sections.storage(record, agreement)
        yield sections.upstream(record)
        yield sections.interruptions(record)
