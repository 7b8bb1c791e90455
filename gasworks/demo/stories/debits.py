"""Bank debit: autopay, a return, and a bill held for review."""

from datetime import date, time
from decimal import Decimal

from billing.models import BankAccount
from billing.operations.charges import adjust
from billing.operations.debits import daily
from billing.operations.debits.authorizing import Consent
from billing.operations.debits.autopay import start_autopay
from billing.operations.debits.bank_accounts import BankDetails, add_bank_account
from billing.operations.debits.filing import make_debit_file, note_fetched
from billing.operations.debits.originators import CURRENCY, set_originator
from billing.operations.debits.paying import pay_by_debit
from billing.operations.debits.returning import return_debit
from billing.queries.dues import due_from
from billing.rules.debits.banks import BankKind
from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.kinds import HOME
from gasworks.demo.stories.approvals import approved_if_need_be
from gasworks.demo.timeline import Story

# Made up, with a check digit that works.
_ROUTING = "123456780"


def banks(company: Company) -> Story:
    yield company.after_billing(3)
    for utility in company.utilities.by_id.values():
        if utility.currency == CURRENCY:
            set_originator(
                utility,
                bank_name="Example Bank",
                bank_routing=_ROUTING,
                company_name=utility.name[:16],
                company_id=f"1{utility.pk:09}",
                actor=ACTOR,
                now=utility.calendar.opening(company.after_billing(3)),
            )


def autopay(company: Company) -> Story:
    home = company.case("On autopay, with a saved bank account", HOME, months=3)
    yield (day := company.after_billing(1))
    home.pays = False
    start_autopay(_bank(home), _consent(home, day), cap=Decimal(400))
    yield (day := home.account.debits.get().draw_date)
    daily.count_debits(home.account.utility, day, ACTOR)
    _send_file(home, day)


def returned(company: Company) -> Story:
    home = company.case("A bank debit came back, and another is ready to file", HOME, months=2)
    yield (day := company.after_billing(0))
    home.pays = False
    bank = _bank(home)
    debit = pay_by_debit(bank, due_from(home.account, day).amount, _consent(home, day))
    _send_file(home, day)
    yield (day := company.after_billing(0, days=4))
    return_debit(debit, "R01", actor=ACTOR, today=day)
    yield (day := company.today)
    pay_by_debit(bank, Decimal(20), _consent(home, day))


def held(company: Company) -> Story:
    home = company.case("Autopay is holding a high bill for review", HOME, months=2)
    yield (day := company.after_billing(1, days=25))
    home.pays = False
    start_autopay(_bank(home), _consent(home, day))
    repair = "Repair of a meter set struck by a car"
    with approved_if_need_be(day):
        adjust(
            home.account, Decimal(640), description=repair, reason=repair, actor=ACTOR, today=day
        )


def _bank(home: Building) -> BankAccount:
    details = BankDetails(
        holder=home.account.customer.name,
        kind=BankKind.CHECKING,
        routing_number=_ROUTING,
        account_number=f"000{home.account.number}7",
    )
    return add_bank_account(home.account, details, actor=ACTOR)


def _consent(home: Building, day: date) -> Consent:
    now = home.account.utility.calendar.at(day, time.min)
    return Consent(ACTOR, now, "An example", is_online=True)


def _send_file(home: Building, day: date) -> None:
    utility = home.account.utility
    now = utility.calendar.closing(day)
    if file := make_debit_file(utility, actor=ACTOR, now=now):
        note_fetched(file, actor=ACTOR, now=now)


STORIES = (banks, autopay, returned, held)
