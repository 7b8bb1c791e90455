from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest

from billing.admin.notices import notices_grid
from common.staff.records import RecordAdmin
from common.staff.sections import Section, list_url
from supply.admin.transportation import agreement_jobs, balancing_jobs, sections, term_jobs
from supply.admin.transportation.base import statements_grid
from supply.models import Settlement, TransportAgreement


@admin.register(TransportAgreement)
class TransportAgreementAdmin(RecordAdmin):
    list_display = ("account", "service", "start_date", "end_date", "settled_until", "state")
    list_filter = ("service", ("end_date", admin.EmptyFieldListFilter))
    list_select_related = ("account__customer", "account__utility__edition")
    ordering = ("account__number", "-start_date")
    search_fields = ("account__number", "account__customer__name", "delivery_point")
    search_help_text = "Account, name or delivery point"
    list_jobs = (agreement_jobs.MakeAgreement, agreement_jobs.TakeOff)
    jobs = (*balancing_jobs.JOBS, *term_jobs.JOBS, *agreement_jobs.JOBS)

    def state(self, agreement: TransportAgreement) -> str:
        return sections.state_badge(agreement)

    def sections(self, request: HttpRequest, record: TransportAgreement) -> Iterator[Section]:
        today = record.utility.today()
        yield from sections.warnings(record, today)
        yield sections.particulars(record, today)
        yield sections.balancing(record, today)
        more = list_url(Settlement, q=record.account.number)
        yield statements_grid(record.settlements.all(), more=more)
        yield sections.recent_days(record, today)
        yield from sections.records(record)
        if request.user.has_perm("billing.view_notice"):
            yield notices_grid(record.account)
