"""What the demo's office does month after month: read, bill, and take payments."""

from datetime import date, timedelta
from decimal import Decimal

from accounts.models import Account
from accounts.operations.history import WeatherDay, record_weather
from accounts.operations.reads import record_reads
from billing.models import Payment
from billing.operations.months import close_month
from billing.operations.payments import NewPayment, take_payments
from billing.operations.runs import bill_chunk, start_run
from billing.queries.balances import with_balances
from billing.queries.months import next_to_close
from common.periods import add_months
from gasworks.daily_steps import DAILY_STEPS
from gasworks.demo.company import ACTOR, DAYS_TO_BILL, MONTHS, Building, Company, insist
from gasworks.demo.example_rates import example_edition
from gasworks.demo.kinds import HOME, POPULATION, PRICES
from gasworks.demo.timeline import Story
from gasworks.demo.town import STATION
from tariffs.models import Utility
from tariffs.operations.books import install_book
from tariffs.operations.prices import NewPrice, publish_prices
from tariffs.queries import Utilities

_METHODS = (Payment.Method.CHECK, Payment.Method.BANK, Payment.Method.CARD)


def set_up(company: Company) -> None:
    install_book(example_edition(), actor=ACTOR)
    company.utilities = Utilities()
    Utility.objects.update(
        weather_station=STATION,
        phone="800-555-0100",
        emergency_phone="800-555-0199",
        email="billing@example.com",
        website="gas.example.com",
        payment_address="P.O. Box 100\nExampleton, OH 43500",
        regulator_text=(
            "Example wording. If a call to us does not settle your complaint, you may take it to "
            "the public utilities commission, on 800-555-0150."
        ),
        bill_message="A demonstration: the customer is made up, and gas prices are examples.",
    )
    first = add_months(company.today.replace(day=1), -MONTHS - 2)
    company.town.make_weather(add_months(first, -3), company.today)
    temperatures = company.town.temperatures.items()
    insist(record_weather([WeatherDay(day, {STATION: Decimal(f)}) for day, f in temperatures]))
    _publish_prices(company, [add_months(first, month) for month in range(MONTHS + 4)])
    for kind, number in POPULATION:
        cycles = ("AAB"[index % 3] for index in range(number))
        company.open([company.application(kind, cycle=cycle) for cycle in cycles], kind)


def rounds(company: Company) -> list[Story]:
    return [_round(company, cycle) for cycle in company.last_reads]


def do_daily_work(company: Company, day: date) -> None:
    """The stories are about one utility, so the others' rounds wait until today, to save time."""
    everyone = list(company.utilities.by_id.values())
    for utility in everyone if day == company.today else [company.utilities.named(HOME.utility)]:
        for step in DAILY_STEPS.values():
            step(utility, day, ACTOR)


def close_older_months(company: Company) -> None:
    """Last month is left for a visitor to close."""
    last_month = add_months(company.today.replace(day=1), -1)
    for utility in company.utilities.by_id.values():
        while (days := next_to_close(utility)) and days.start < last_month:
            close_month(utility, days, reason="Month end", actor=ACTOR, today=company.today)


def _publish_prices(company: Company, months: list[date]) -> None:
    prices = [
        NewPrice(
            company.utilities.named(utility),
            series,
            month,
            Decimal(in_july) + Decimal(step) * abs(month.month - 7),
        )
        for utility, series, in_july, step in PRICES
        for month in (months if Decimal(step) else months[:1])
    ]
    insist(publish_prices(prices, actor=ACTOR))


def _round(company: Company, cycle: str) -> Story:
    for months_ago in range(MONTHS - 1, -1, -1):
        yield (day := company.read_day(months_ago, cycle))
        on_route = [
            each
            for each in _in_cycle(company, cycle)
            if each.meter and each.is_read and each.read_on < day
        ]
        insist(record_reads([company.read(each, day) for each in on_route], actor=ACTOR))
        if cycle == "B" and not months_ago:
            return
        yield (day := day + DAYS_TO_BILL)
        for chunk in start_run(day, actor=ACTOR).chunks.all():
            bill_chunk(chunk.pk)
        if cycle == "A":
            do_daily_work(company, day)
        yield (day := day + timedelta(days=8 if months_ago else 6))
        payers = [each for each in _in_cycle(company, cycle) if each.pays]
        _collect(payers if months_ago else payers[::2], day)


def _in_cycle(company: Company, cycle: str) -> list[Building]:
    return [
        each
        for each in company.buildings
        if each.account.cycle and each.account.cycle.code == cycle
    ]


def _collect(buildings: list[Building], day: date) -> None:
    accounts = with_balances(Account.objects.filter(pk__in=[b.account.pk for b in buildings]))
    payments = [
        NewPayment(each, day, each.receivable, f"{day:%y%m%d}{each.pk:04}", _METHODS[each.pk % 3])
        for each in accounts
        if each.receivable > 0
    ]
    insist(take_payments(payments, actor=ACTOR))
