"""Where the search box leads."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html_join

from accounts.admin.sections import state_badge
from accounts.models import Account, Installation
from accounts.search.queries import best_matches
from common.staff.pages import Page
from common.staff.sections import Grid, Notice, Section, badge, link, list_url, page_url, unbroken

_MOST_SHOWN = 25
_HEADERS = ("Account", "Name", "Address", "Phone and e-mail", "Meters", "Service")
_ADVICE = "Type any part of an account's number, name, address, phone, e-mail or meter."


class Search(Page):
    title = "Find an account"
    permission = "accounts.view_account"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.text = request.GET.get("q", "").replace("\0", " ").strip()
        meters = Installation.objects.select_related("meter").order_by("-pk")
        self.found = list(
            best_matches(self.text, _MOST_SHOWN + 1)
            .select_related("customer", "premises")
            .prefetch_related(Prefetch("installations", meters))
        )
        if len(self.found) == 1:
            return redirect(page_url(self.found[0]))
        return super().get(request, searched_for=self.text)

    def sections(self) -> Iterator[Section]:
        if not self.found:
            yield Notice(f"No account matches “{self.text}”. {_ADVICE}" if self.text else _ADVICE)
            return
        more = ""
        if self.found[_MOST_SHOWN:]:
            more = list_url(Account, q=self.text)
            yield Notice(f"Only the first {_MOST_SHOWN} are shown. Add a word to narrow them down.")
        rows = map(_row, self.found[:_MOST_SHOWN])
        yield Grid(f"Accounts that match “{self.text}”", _HEADERS, rows, more=more)


def _row(account: Account) -> tuple[str, ...]:
    customer = account.customer
    meters = (
        f"{each.meter} (removed)" if each.removed else each.meter.number
        for each in account.installations.all()
    )
    return (
        link(account, unbroken(account.number)),
        link(account, customer.name),
        _lines(
            account.premises.address,
            customer.mailing_address and f"Mail: {customer.mailing_address}",
        ),
        _lines(customer.phone, customer.email),
        _lines(*meters),
        state_badge(account) or badge("Open", "good"),
    )


def _lines(*lines: str) -> str:
    return format_html_join("", "<div>{}</div>", ((line,) for line in lines if line))
