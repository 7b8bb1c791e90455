"""The service page, and a page for each request."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from accounts.queries import is_in_service, meters_in_place
from orders.operations.withdrawals import call_off_order
from orders.queries.requests import meter_test_offer
from orders.queries.stops import open_stop_request
from orders.queries.withdrawals import too_late
from portal.models import WebRequest
from portal.operations.web_requests import call_off_web_request, call_off_work
from portal.progress import visits, web, work
from portal.progress.steps import Progress
from portal.queries import web_requests_of
from portal.views.base import AccountPage, Private, Public, PublicForm, PublicPage, Words
from portal.views.service.base import ServiceForm
from portal.views.service.elsewhere import estimates_offered
from supply.queries.own_choices import has_choices
from tariffs.book import version_on

_MOST_OF_A_KIND = 20


class _Kind(NamedTuple):
    records: Callable[[User, Account], QuerySet[Any]]
    progress: Callable[[Any], Progress]


# Each name is that of a page, and of the key in its address.
_KINDS = {
    "stop_request": _Kind(lambda user, account: account.stop_requests.all(), visits.of_stop),
    "order": _Kind(lambda user, account: visits.orders_of(account), visits.of_order),
    "agreement": _Kind(lambda user, account: work.agreements_of(account), work.of_agreement),
    "web_request": _Kind(web_requests_of, web.of_web_request),
}
_CALL_OFF: dict[str, Callable[..., None]] = {
    "order": call_off_order,
    "agreement": call_off_work,
    "web_request": call_off_web_request,
}


class Hub(AccountPage):
    template_name = "portal/service/hub.html"
    title = _("Your service")
    section = "service"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, today = self.account, self.today
        requests = [
            (kind.progress(each), self.url(name, each.pk))
            for name, kind in _KINDS.items()
            for each in kind.records(self.user, account).order_by("-pk")[:_MOST_OF_A_KIND]
        ]
        requests.sort(key=lambda each: (each[0].is_open, each[0].asked_on), reverse=True)
        has_gas = is_in_service(account)
        has_meter = has_gas and meters_in_place(account)
        offers = {
            "read": has_meter,
            "stop": has_gas and not open_stop_request(account),
            "test": has_meter and meter_test_offer(account, today),
            "valve": has_gas and version_on(self.utility.book.excess_flow_valves, today),
            "estimate": estimates_offered(self.utility, today),
            "supply": has_choices(account, today),
        }
        return super().get_context_data(requests=requests, offers=offers, **context)


class _AboutARequest(Public):
    """`kind` and `record` come from the account, or from a private link."""

    kind: str
    record: Any

    @cached_property
    def progress(self) -> Progress:
        return _KINDS[self.kind].progress(self.record)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(progress=self.progress, **context)


class _OfTheAccount(Private, _AboutARequest):
    def setup(self, *args: Any, **address: Any) -> None:
        super().setup(*args, **address)
        (self.kind,) = address.keys() & _KINDS.keys()

    @cached_property
    def record(self) -> Any:
        records = _KINDS[self.kind].records(self.user, self.account)
        return get_object_or_404(records, pk=self.kwargs[self.kind])


class _ByItsLink(_AboutARequest):
    kind = "web_request"

    @cached_property
    def record(self) -> WebRequest:
        # One that was made from an account is seen only by those who may still see that account.
        by_strangers = WebRequest.objects.filter(utility=self.utility, account=None)
        return get_object_or_404(by_strangers, key=self.kwargs["key"])


class Request(_OfTheAccount, AccountPage):
    template_name = "portal/service/request.html"
    section = "service"


class Follow(_ByItsLink, PublicPage):
    template_name = "portal/service/request.html"


class _Cancelling(_AboutARequest, PublicForm):
    template_name = "portal/confirm.html"
    title = _("Cancel this request?")
    button = _("Yes, cancel it")

    def reasons_against(self) -> Sequence[Words]:
        return [] if self.progress.may_cancel else [too_late()]

    def perform(self) -> Words:
        _CALL_OFF[self.kind](self.record, actor=self.actor, now=self.now)
        return _("This request is cancelled. Any other request of yours still stands.")


class Cancel(_OfTheAccount, _Cancelling, ServiceForm):
    def get_success_url(self) -> str:
        return self.url(self.kind, self.record.pk)


class CancelByLink(_ByItsLink, _Cancelling):
    def get_success_url(self) -> str:
        return reverse("portal:follow", args=[self.utility.code, self.record.key])
