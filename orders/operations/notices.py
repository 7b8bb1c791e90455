"""Writing the notices that open cases, for one account or for many."""

from collections.abc import Sequence
from datetime import date
from functools import cache

from accounts.models import Account, Contact
from accounts.operations.records import record_each
from accounts.queries import in_force_on
from billing.operations.notices import Draft, Recipient, customer_of, send_notices
from common.db.grouping import grouped_by
from common.paper import Block
from common.refusals import Refusal
from orders.documents import collections as letters
from orders.models import Case
from orders.queries.arrears import Debts, ledger_marks
from orders.queries.certificates import certificates_on_offer
from orders.queries.guard import is_home, terms_of
from orders.rules.guard import Guard, Standing
from orders.rules.orders import Ground

_DISCONNECTION = "disconnection"


def copies_owed(accounts: Sequence[Account], today: date) -> dict[int, list[Recipient]]:
    in_force = Contact.objects.filter(in_force_on(today), account__in=accounts)
    others = grouped_by("account_id", in_force)
    return {
        account.pk: [
            customer_of(account),
            *(Recipient(c.role, c.name, c.address, c.email) for c in others[account.pk]),
        ]
        for account in accounts
    }


def open_cases(
    accounts: Sequence[Account],
    ground: Ground,
    debts: Debts,
    *,
    actor: str,
    reason: str = "",
    also_to: Sequence[Recipient] = (),
    further: Sequence[Block] = (),
) -> list[Case]:
    """For locked accounts of one utility, to which the caller has found that notice may go."""
    today, utility = debts.day, accounts[0].utility
    terms = terms_of(accounts[0], today)
    assert terms

    @cache
    def days_of(is_home: bool, has_tenants: bool) -> tuple[date, date]:
        standing = Standing(is_home=is_home, has_tenants=has_tenants, notice=today)
        rules = Guard(ground, standing, terms, utility.calendar)
        return rules.notice_ends or today, rules.expected_day()

    marks, copies = ledger_marks(accounts), copies_owed(accounts, today)
    medical = certificates_on_offer(accounts, today)
    cases, drafts = [], []
    for account in accounts:
        ends, earliest = days_of(is_home(account), account.has_tenants)
        case = Case(account=account, ground=ground.value, notice_mark=marks[account.pk])
        case.quiet_until, amount = today, None
        if ground is Ground.NONPAYMENT:
            if (arrears := debts.arrears(account, terms)) is None:
                raise Refusal(f"Account {account.number} is not delinquent.")
            case.quiet_until = ends
            amount, case.due_before, case.left_out, case.set_aside = arrears
            title, blocks = letters.for_nonpayment(
                account, amount, earliest, today, medical.get(account.pk)
            )
        else:
            title, blocks = letters.for_other_ground(
                account, case.get_ground_display(), reason, earliest
            )
        to = [*copies[account.pk], *also_to]
        cases.append(case)
        drafts.append(
            Draft(account, _DISCONNECTION, title, [*blocks, *further], to, amount, earliest)
        )
    for case, notice in zip(cases, send_notices(drafts, today=today), strict=True):
        case.notice = notice
    Case.objects.bulk_create(cases)
    given = [(c.account_id, f"{c}: notice given, for {c.notice.earliest_date} on.") for c in cases]
    record_each(given, actor=actor, reason=reason)
    return cases
