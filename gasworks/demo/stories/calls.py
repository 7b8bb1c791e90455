"""A customer who has rung more than once."""

from datetime import date

from accounts.models import Note
from accounts.operations.notes import log_call
from billing.operations.complaints import send_complaint
from billing.queries.balances import live_bills
from common.money import round_money
from gasworks.demo.company import Company
from gasworks.demo.field import at, by_office
from gasworks.demo.kinds import HOME
from gasworks.demo.timeline import Story


def _frequent_caller(company: Company) -> Story:
    home = company.case("Has rung three times, and has a complaint open", HOME)

    def call(day: date, subject: str, text: str) -> None:
        log_call(
            home.account,
            channel=Note.Channel.PHONE,
            subject=subject,
            text=text,
            actor="customer-service",
            now=at(company, day, 11),
        )

    yield (day := company.after_billing(2))
    call(day, "Asked about budget billing", "Explained the monthly amount. Will think it over.")
    yield (day := company.after_billing(1))
    home.pays = False
    call(day, "Will be late with this bill", "Offered a plan. Expects to pay by the next bill.")
    yield (day := company.days_ago(2))
    call(day, "Thinks the last bill is too high", "Went through the reads, and took a complaint.")
    bill = live_bills(home.account).latest("start_date")
    send_complaint(
        home.account,
        bill=bill,
        amount=round_money(bill.total / 4),
        reason="We were away for a week, yet the bill went up.",
        how="by phone",
        **by_office(company, day),
    )


STORIES = (_frequent_caller,)
