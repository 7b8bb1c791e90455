"""Usage against temperature, on a page and to download."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from billing.documents.chart import MONTHS
from billing.documents.green_button import green_button
from billing.documents.usage import against_temperature, usage_table
from billing.queries.usage import climate_of, usage_history
from common.tables.writing import write_csv
from portal.views.base import AccountPage, Private


class Usage(AccountPage):
    template_name = "portal/bills/usage.html"
    title = _("Your gas use")
    section = "usage"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        newest_first = usage_history(self.account)[::-1]
        page = self.page_of(newest_first, MONTHS)
        if shown := list(page)[::-1]:
            context["chart"] = against_temperature(shown, climate_of(self.account))
        return super().get_context_data(page=page, **context)


class UsageCsv(Private):
    def get(self, request: HttpRequest, **address: int) -> HttpResponse:
        account = self.account
        table = usage_table(usage_history(account), climate_of(account), self.utility.currency)
        response = _download(account, "csv", "text/csv; charset=utf-8")
        write_csv(response, table.headers, table.rows())
        return response


class GreenButton(Private):
    def get(self, request: HttpRequest, **address: int) -> HttpResponse:
        response = _download(self.account, "xml", "application/atom+xml")
        response.write(green_button(self.account, usage_history(self.account), self.now))
        return response


def _download(account: Account, suffix: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"gas-usage-{slugify(account.number)}.{suffix}")
    return HttpResponse(content_type=content_type, headers={"Content-Disposition": disposition})
