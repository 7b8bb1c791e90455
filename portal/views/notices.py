"""The letters that were addressed to the customer."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from billing.documents.notices import blocks_of, notice_document
from billing.models import NoticeCopy
from billing.queries.history import own_copies, own_notices
from common.paper.responses import pdf_response
from portal.views.base import AccountPage, Private
from portal.views.bills import History


class Notices(History):
    template_name = "portal/bills/notices.html"
    title = _("Notices and letters")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            page=self.page_of_history(own_notices(self.account)), **context
        )


class _AboutANotice(Private):
    section = "bills"

    @cached_property
    def copy(self) -> NoticeCopy:
        if copy := own_copies(self.account).filter(notice__pk=self.kwargs["notice"]).first():
            return copy
        raise Http404


class NoticePage(_AboutANotice, AccountPage):
    template_name = "portal/bills/notice.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        letter = self.copy.notice
        self.title = letter.title
        blocks = [(type(block).__name__, block) for block in blocks_of(letter)]
        return super().get_context_data(letter=letter, blocks=blocks, **context)


class NoticePdf(_AboutANotice):
    def get(self, request: HttpRequest, **address: int) -> HttpResponse:
        return pdf_response(*notice_document(self.copy.pk))
