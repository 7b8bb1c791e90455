import json
from argparse import ArgumentParser
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from common import commands
from common.money import to_money
from common.numbers import plain, to_decimal
from common.refusals import Refusal
from orders.rules.extensions import Pricing, check_annual_rate
from tariffs.book import find_book
from tariffs.book.extensions import main_terms_on


class Command(commands.Command):
    help = "Price an extension of a main. Needs no database."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--book", required=True, help="a shipped book's name, or a file")
        parser.add_argument("--feet", required=True, help="the length of the extension")
        parser.add_argument("--cost", required=True, help="the estimated cost of all of it")
        parser.add_argument("--customers", required=True, help="how many applicants it serves")
        parser.add_argument("--annual-rate", help="the embedded cost a year, such as 0.18")
        parser.add_argument("--date", type=commands.iso_date, help="of the terms; else today")

    def handle(self, *args: Any, **options: Any) -> None:
        book = find_book(options["book"])
        day = options["date"] or datetime.now(ZoneInfo(book.time_zone)).date()
        terms = main_terms_on(book.main_extensions, day)
        feet, cost = to_decimal(options["feet"], "--feet"), to_money(options["cost"], "--cost")
        pricing, customers = Pricing(feet, cost, terms.free_feet), _count(options["customers"])
        quote = {"deposit": str(pricing.deposit(customers))}
        if options["annual_rate"] is not None:
            if not terms.monthly_months:
                raise Refusal(f"Book {book.name} offers no monthly payment for an extension.")
            check_annual_rate(rate := to_decimal(options["annual_rate"], "--annual-rate"))
            quote["monthly"] = str(pricing.monthly(customers, rate))
        quote["excess_feet"] = plain(pricing.excess_feet(customers))
        self.stdout.write(json.dumps({**quote, "currency": book.currency, "source": terms.source}))


def _count(text: str) -> int:
    number = to_decimal(text, "--customers")
    if number < 1 or number != int(number):
        raise Refusal(f"--customers must be a whole number, 1 or more, not {text}.")
    return int(number)
