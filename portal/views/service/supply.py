from collections.abc import Callable, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from billing.documents.wording import day
from portal.throttles import throttle
from portal.views.base import AccountPage, Words
from portal.views.service.base import ServiceForm
from supply.operations import own_choices
from supply.queries import elections
from supply.queries import own_choices as queries
from supply.queries.assignment import commodity
from supply.rules.assignment.participation import terms_on
from supply.rules.elections import Choice, Option
from tariffs.book.supplier_assignment import Commodity

_HOW = {
    Commodity.STANDARD: _("New customers start on this."),
    Commodity.ASSIGNED: _("We assign this, and its supplier. It cannot be chosen."),
    Commodity.ELECTIVE: _("This depends on how much gas you use in a year. Call us to ask."),
    Commodity.CONTRACT: _("Agree a price with a supplier, who will then sign you up with us."),
    Commodity.AGGREGATION: _("Ask your local government whether it has a program."),
}


class _Row(NamedTuple):
    name: str
    is_current: bool
    advice: Words
    page: str = ""


def _name(choice: Choice) -> str:
    if choice.option is Option.COMPANY:
        return gettext("Gas from us")
    if choice.option is Option.OWN_OPERATOR:
        return gettext("Buy and deliver your own gas")
    return choice.supplier or gettext("Another supplier")


def _election(offer: elections.Offer) -> _Row:
    name, is_third_party = _name(offer.choice), offer.choice.is_third_party
    if not (offer.start_date and offer.first_day_to_elect):
        advice = "" if offer.is_current else gettext("Not open to choose just now.")
        return _Row(name, offer.is_current, advice)
    days = {"first": day(offer.first_day_to_elect), "start": day(offer.start_date)}
    if offer.reasons:
        advice = gettext("You can choose this from %(first)s, to start on %(start)s.")
    elif is_third_party:
        advice = gettext(
            "It needs a signed agreement. With that today, it would start on %(start)s."
        )
    else:
        advice = gettext("It would start on %(start)s.")
    page = "supply_papers" if is_third_party else "choose_supply"
    return _Row(name, offer.is_current, advice % days, "" if offer.reasons else page)


def _commodities(account: Account, today: date) -> list[_Row]:
    if not queries.has_commodity_options(account, today):
        return []
    span, start = commodity.latest_supply(account, today), queries.elective_start(account, today)
    assert span
    rows = []
    for option in commodity.options_for(account, today):
        if option.is_current:
            words = (
                gettext("With %(supplier)s, from %(day)s.")
                if span.supplier
                else gettext("From %(day)s.")
            )
            advice = words % {"supplier": span.supplier, "day": day(span.start_date)}
            rows.append(_Row(option.name, True, advice))
        elif option.commodity is Commodity.ELECTIVE and start:
            advice = gettext("It would start on %(start)s.") % {"start": day(start)}
            rows.append(_Row(option.name, False, advice, "choose_supply"))
        else:
            rows.append(_Row(option.name, False, _HOW[option.commodity]))
    return rows


class Supply(AccountPage):
    template_name = "portal/service/supply.html"
    title = _("Your gas supply")
    section = "service"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, today = self.account, self.today
        rows = [_election(each) for each in elections.options_of(account, today)]
        if rows and not any(row.is_current for row in rows):
            # Their supplier is not on the list, or is leaving it.
            now = elections.choice_on(account, today, elections.election_terms(self.utility, today))
            rows.insert(0, _Row(_name(now), True, ""))
        rows += _commodities(account, today)
        coming = elections.pending_elections(account, today)
        return super().get_context_data(
            rows=[(row, row.page and self.url(row.page)) for row in rows],
            coming=[(_name(each.choice), each.start_date) for each in coming],
            may_undo=_may_undo(account, today),
            **context,
        )


def _may_undo(account: Account, today: date) -> bool:
    return bool(
        queries.waiting_election(account, today) or queries.elective_to_undo(account, today)
    )


class _SupplyForm(ServiceForm):
    back = "supply"
    is_open: Callable[[], bool]

    def reasons_against(self) -> Sequence[Words]:
        return [] if self.is_open() else own_choices.not_open().reasons


class Choose(_SupplyForm):
    title = _("Change your gas supply")
    button = _("Make the change")

    @cached_property
    def _start(self) -> date | None:
        return queries.own_choice_starts(self.account, self.today)

    def is_open(self) -> bool:
        return self._start is not None

    def terms(self) -> list[str]:
        assert self._start
        start = day(self._start)
        if not elections.has_supply_options(self.account, self.today):
            name = terms_on(self.utility.book, self.today).elective.name
            words = gettext("You will be on %(name)s from %(day)s. The change is free.")
            return [words % {"name": name, "day": start}]
        months = elections.election_terms(self.utility, self.today).stay_months
        stay = ngettext(
            "You may then have to keep it for %(months)s month.",
            "You may then have to keep it for %(months)s months.",
            months,
        )
        return [
            gettext("This is your written notice to take gas from us from %(day)s.")
            % {"day": start},
            *([stay % {"months": months}] if months else []),
            gettext("We will tell your supplier. Check your contract for any fee for leaving."),
        ]

    def perform(self) -> str:
        throttle("supply", self.account.pk, most=5)
        start = own_choices.make_own_choice(self.account, actor=self.actor, today=self.today)
        return gettext("Your supply changes on %(day)s.") % {"day": day(start)}


class Undo(_SupplyForm):
    template_name = "portal/confirm.html"
    title = _("Cancel your change of supply?")
    introduction = _("Your supply will stay as it was.")
    button = _("Yes, cancel it")

    def is_open(self) -> bool:
        return _may_undo(self.account, self.today)

    def perform(self) -> str:
        own_choices.take_back_choice(self.account, actor=self.actor, today=self.today)
        return gettext("The change is cancelled.")


class AskForPapers(_SupplyForm):
    title = _("Ask to change supplier")
    introduction = _(
        "Agree your price with the supplier. We will send you the agreement to sign, and nothing "
        "changes until we have it back."
    )
    button = _("Ask for the agreement")

    @cached_property
    def _choices(self) -> dict[str, Choice]:
        offers = elections.options_of(self.account, self.today)
        choices = [
            each.choice for each in offers if each.choice.is_third_party and not each.reasons
        ]
        return {f"{each.option}:{each.supplier}": each for each in choices}

    def is_open(self) -> bool:
        return bool(self._choices)

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["supplier"] = forms.ChoiceField(
            label=gettext("Who should supply your gas?"),
            choices=[(key, _name(each)) for key, each in self._choices.items()],
            widget=forms.RadioSelect,
        )
        return form

    def perform(self, supplier: str) -> str:
        wanted = self._choices[supplier]
        own_choices.ask_for_papers(self.account, wanted, actor=self.actor, now=self.now)
        return gettext("We have your request, and will be in touch about the agreement.")
