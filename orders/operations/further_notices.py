"""The letters that follow a notice for nonpayment: the winter contact, and the tenants'."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from accounts.models import Account
from billing.operations.notices import Draft, send_notices, tenants_of
from common.db.bulk import update_rows
from orders.documents import collections as letters
from orders.models import Case
from orders.operations.notices import copies_owed
from orders.queries.certificates import certificates_on_offer
from orders.queries.guard import Standings, terms_of
from orders.rules.guard import Contact, Guard
from orders.rules.orders import Ground

_WINTER, _TENANTS = "winter-contact", "tenants"


def write_again(accounts: Sequence[Account], today: date) -> int:
    """To those that are due a letter, of one utility's locked accounts. Returns how many went."""
    if not (due := list(_letters_due(accounts, today))):
        return 0
    notices = send_notices([draft for _, draft in due], today=today)
    for (case, _), notice in zip(due, notices, strict=True):
        if notice.kind == _WINTER:
            case.winter_notice = notice
        else:
            case.tenants_notice = notice
    changed = {(c.winter_notice_id, c.tenants_notice_id, c.quiet_until, c.pk) for c, _ in due}
    update_rows(Case, ("winter_notice_id", "tenants_notice_id", "quiet_until"), list(changed))
    return len(due)


def _letters_due(accounts: Sequence[Account], today: date) -> Iterator[tuple[Case, Draft]]:
    if (terms := terms_of(accounts[0], today)) is None:
        return
    standings = Standings(accounts, today)
    copies, medical = copies_owed(accounts, today), certificates_on_offer(accounts, today)
    for case in standings.dossiers.cases:
        if case.ground != Ground.NONPAYMENT:
            continue
        account, rules = case.account, standings.guard(case, terms)
        if rules.notice_ends is None or today < rules.notice_ends:
            continue
        is_unsent = case.winter_notice and not any(e.mailed for e in rules.standing.contacts)
        lacks_contact = rules.contact_ends is None and not is_unsent
        lacks_tenants_notice = rules.needs_tenants_notice and rules.tenants_notice_ends is None
        if not (lacks_contact or lacks_tenants_notice):
            continue
        case.quiet_until = earliest = _earliest_if_written_today(rules, today)
        if lacks_contact and _meets_winter(rules, today, earliest):
            owed = standings.debts.still_owed(case)
            words = letters.winter_contact(case, owed, earliest, today, medical.get(account.pk))
            yield case, Draft(account, _WINTER, *words, copies[account.pk], owed, earliest)
        if lacks_tenants_notice:
            words = letters.to_tenants(account, earliest)
            yield case, Draft(account, _TENANTS, *words, [tenants_of(account)], None, earliest)


def _earliest_if_written_today(rules: Guard, today: date) -> date:
    standing = rules.standing
    written = replace(
        standing,
        protections=(),
        contacts=[*standing.contacts, Contact(today, mailed=True)],
        tenants_notice=standing.tenants_notice if rules.tenants_notice_ends else today,
        county_told=standing.county_told or today,
    )
    return replace(rules, standing=written).first_day(today) or today


def _meets_winter(rules: Guard, today: date, earliest: date) -> bool:
    return rules.needs_contact(today) or rules.needs_contact(earliest)
