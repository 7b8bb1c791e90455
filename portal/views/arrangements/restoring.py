"""Exactly what stops a shut-off, or restores the gas."""

from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.documents.wording import day
from billing.operations.reconnect_order import Offer
from billing.queries.offers import PlanOffer, plan_offers, reasons_against_plan
from orders.operations.reconnections import ask_for_reconnection
from orders.operations.seasons_order import ask_for_seasons_order
from orders.queries import restoring, seasons_order
from orders.queries.standing import AccountStanding, State, account_standing
from orders.queries.uploads import reasons_against_upload
from orders.rules.orders import Ground
from portal.queries import has_unread_certificate
from portal.views.arrangements.base import HelpForm
from portal.views.arrangements.plans import ChoiceOfPlan
from portal.views.base import AccountPage, Done, Words

_TONES = {
    State.CURRENT: "good",
    State.UNDER_NOTICE: "bad",
    State.ORDER_RAISED: "bad",
    State.OFF: "bad",
}


class Restore(AccountPage):
    template_name = "portal/arrangements/restore.html"
    section = "help"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, today = self.account, self.today
        standing = account_standing(account, self.now)
        is_off = standing.state is State.OFF
        self.title = _("Get your gas back on") if is_off else _("Keep your gas on")
        if standing.state is State.NOT_IN_SERVICE:
            self.title = _("Where your account stands")
        return super().get_context_data(
            standing=standing,
            tone="good" if standing.reconnection else _TONES.get(standing.state, "warning"),
            is_off=is_off,
            items=_itemised(standing),
            needs_a_call=any(each.ground is not Ground.NONPAYMENT for each in standing.threats),
            may_plan=standing.to_pay and not reasons_against_plan(account, today),
            may_certify=self._would_a_certificate_help(standing),
            **self._seasons_order(),
            **(self._while_off() if standing.restoration else {}),
            **context,
        )

    def _would_a_certificate_help(self, standing: AccountStanding) -> bool:
        if standing.restoration:
            helps = restoring.deadline_for_certificate(self.account, self.now) is not None
        else:
            helps = any(each.case or each.ground is Ground.NONPAYMENT for each in standing.threats)
        return helps and not reasons_against_upload(self.account, self.today)

    def _seasons_order(self) -> dict[str, Any]:
        offer = seasons_order.helpful_offer(self.account, self.now)
        if offer is None or seasons_order.needs_staff(self.account, offer.order, self.today):
            return {"offer_by_phone": offer}
        if request := seasons_order.live_request(self.account, self.today):
            left = seasons_order.left_to_pay(request, offer.order, self.today)
            return {"offer": offer, "asked": request, "left_under_order": left}
        return {"offer": offer}

    def _while_off(self) -> dict[str, Any]:
        account = self.account
        return {
            "obstacles": restoring.obstacles_for_the_customer(account),
            "reasons": restoring.reasons_against_asking(account, self.today),
            "back_by": self._day_of(restoring.deadline_for_payment(account, self.now)),
            "is_reading": has_unread_certificate(account),
        }

    def _day_of(self, moment: datetime | None) -> date | None:
        return self.utility.calendar.day_of(moment) if moment else None


def _itemised(standing: AccountStanding) -> list[tuple[Words, Decimal]]:
    """They add up to the sum to pay."""
    items: list[tuple[Words, Decimal]] = []
    notices = [each.case.notice for each in standing.threats if each.case]
    if restoration := standing.restoration:
        items += restoration.sums.items()
        items.append((_("Paid since the shut-off"), -restoration.paid))
    elif notice := next((each for each in notices if each.amount), None):
        items.append((_("Our notice of %s") % day(notice.date), notice.amount))
        items.append((_("Paid, credited or set aside since"), standing.to_pay - notice.amount))
    return [(name, amount) for name, amount in items if amount]


class Reconnect(HelpForm):
    template_name = "portal/arrangements/reconnect.html"
    title = _("Ask for a reconnection")
    button = _("Turn my gas back on")
    back = "restore"

    def fee(self) -> Decimal:
        return restoring.reconnection_fee(self.account, self.today)

    def reasons_against(self) -> list[str]:
        return restoring.reasons_against_asking(self.account, self.today)

    def perform(self) -> Words:
        ask_for_reconnection(self.account, actor=self.actor, now=self.now)
        return _("We have your request.")


class SeasonsOrder(HelpForm):
    template_name = "portal/arrangements/seasons_order.html"
    title = _("Pay part now, and the rest on a plan")
    button = _("Go on to pay")
    form_class = ChoiceOfPlan
    back = "restore"

    @cached_property
    def offer(self) -> Offer | None:
        return seasons_order.offer_online(self.account, self.now)

    @cached_property
    def offers(self) -> list[PlanOffer]:
        return plan_offers(self.account, self.offer.rest, self.today) if self.offer else []

    def reasons_against(self) -> list[Words]:
        return [] if self.offer else [_("You cannot use this online at present. Please call us.")]

    def perform(self, code: str) -> Done:
        offer = ask_for_seasons_order(self.account, code, actor=self.actor, now=self.now)
        message = _("Your choice is saved. It takes effect as soon as you pay.")
        return Done(message, f"{self.url('pay')}?amount={offer.payment:.2f}")
