"""What a customer may do about their supply alone, and how they ask staff for the rest."""

from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_account, record
from common.refusals import Refusal
from supply.operations.assignment.commodity import choose_supply, undo_choice
from supply.operations.elections.choices import elect_supply, withdraw_election
from supply.queries.elections import options_of
from supply.queries.own_choices import elective_to_undo, own_choice_starts, waiting_election
from supply.rules.elections import COMPANY, Choice, Paperwork
from tariffs.book.supplier_assignment import Commodity

_CHANGED_MIND = "The customer changed their mind."


@transaction.atomic
def make_own_choice(account: Account, *, actor: str, today: date) -> date:
    """Company supply, or the elective offer, as the book has it. Gives the day when it starts."""
    account = lock_account(account)
    if (start := own_choice_starts(account, today)) is None:
        raise not_open()
    if options_of(account, today):
        elect_supply(account, COMPANY, Paperwork(today), actor=actor, today=today)
    else:
        choose_supply(account, Commodity.ELECTIVE, start_date=start, actor=actor, today=today)
    return start


@transaction.atomic
def take_back_choice(account: Account, *, actor: str, today: date) -> None:
    account = lock_account(account)
    if election := waiting_election(account, today):
        withdraw_election(election, reason=_CHANGED_MIND, actor=actor, today=today)
    elif elective_to_undo(account, today):
        undo_choice(account, reason=_CHANGED_MIND, actor=actor, today=today)
    else:
        raise not_open()


@transaction.atomic
def ask_for_papers(account: Account, wanted: Choice, *, actor: str, now: datetime) -> None:
    """Third-party supply is elected only once staff have the signed agreements."""
    account = lock_account(account)
    today = account.utility.calendar.day_of(now)
    offers = options_of(account, today)
    place = next((n for n, each in enumerate(offers) if each.choice == wanted), None)
    if place is None or not wanted.is_third_party or not offers[place].first_day_to_elect:
        raise not_open()
    text = f"The customer would like: {wanted}. Send the agreements, and record the election."
    topic, key = (
        "A change of supply was asked for on the web",
        f"papers:{account.pk}:{today}:{place}",
    )
    if raise_alert(account.utility, topic, text, key=key, now=now, account=account):
        record(account, f"Asked for the papers for: {wanted}.", actor=actor)


def not_open() -> Refusal:
    return Refusal(_("That change of supply cannot be made online at present. Please call us."))
