"""The letters that were addressed to the customer."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.documents.notices import blocks_of, notice_document
from billing.models import NoticeCopy
from billing.queries.history import own_copies, own_notices
from common.paper import Block, Details
from common.paper.responses import pdf_response
from portal.queries import hides_address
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

    @cached_property
    def is_address_hidden(self) -> bool:
        return hides_address(self.user, self.account, self.copy.address)


class NoticePage(_AboutANotice, AccountPage):
    template_name = "portal/bills/notice.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        letter = self.copy.notice
        self.title = letter.title
        blocks = [(type(block).__name__, self._as_shown(block)) for block in blocks_of(letter)]
        return super().get_context_data(letter=letter, blocks=blocks, **context)

    def _as_shown(self, block: Block) -> Block:
        """A receipt repeats the address among its details."""
        if not (isinstance(block, Details) and self.is_address_hidden):
            return block
        hidden = self.copy.address
        return Details({label: value for label, value in block.values.items() if value != hidden})


class NoticePdf(_AboutANotice):
    def get(self, request: HttpRequest, **address: int) -> HttpResponse:
        if self.is_address_hidden:
            return redirect(self.url("notice", self.copy.notice_id))
        return pdf_response(*notice_document(self.copy.pk))
