from argparse import ArgumentParser
from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.template.defaultfilters import pluralize

from accounts.models import Cycle
from billing import tasks
from billing.operations.runs import CHUNK_SIZE, preview_run, start_run
from billing.queries.months import reasons_not_to_bill
from billing.queries.runs import utilities_in_scope
from common import commands
from common.changes import Subject
from common.numbers import plain
from common.refusals import Refusal, refuse_if_any
from tariffs.models import Utility
from tariffs.queries import Utilities


class Command(commands.Command):
    help = "Issue one bill for each unbilled period that ended by the date."
    makes_changes = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", required=True, type=commands.iso_date, help="the bill date")
        parser.add_argument("--preview", action="store_true", help="show the bills; write nothing")
        parser.add_argument("--utility", help="only this book's accounts")
        parser.add_argument("--cycle", help="only this cycle of the utility")
        parser.add_argument("--chunk-size", type=int, default=CHUNK_SIZE, help="accounts to a task")

    def handle(self, *args: Any, **options: Any) -> None:
        utility = Utilities().named(options["utility"]) if options["utility"] else None
        cycle = _cycle(utility, options["cycle"]) if options["cycle"] else None
        if not 1 <= options["chunk_size"] <= 10_000:
            raise Refusal("--chunk-size must be from 1 to 10000.")
        if options["preview"]:
            self._preview(options["date"], utility, cycle)
        else:
            self._bill(options["date"], utility, cycle, options["chunk_size"])
        # The others have been billed, but a script must learn that one was not.
        refuse_if_any(reasons_not_to_bill(options["date"], utilities_in_scope(utility, cycle)))

    def _bill(
        self, bill_date: date, utility: Utility | None, cycle: Cycle | None, size: int
    ) -> None:
        run = start_run(bill_date, actor=self.actor, utility=utility, cycle=cycle, chunk_size=size)
        self.log("Start a run", f"Bills dated {run.date}.", Subject.of(run))
        with self.progress("Billing") as on_progress:
            progress = tasks.finish(run, on_progress)
        self.stdout.write(
            f"Issued {_count(progress.bills, 'bill')}; {_count(progress.held, 'account')} held."
        )
        if progress.held:
            self.stderr.write("`gasworks export exceptions` says why.")

    def _preview(self, bill_date: date, utility: Utility | None, cycle: Cycle | None) -> None:
        totals: dict[str, Decimal] = defaultdict(Decimal)
        bills = held = 0
        for outcome in preview_run(bill_date, utility=utility, cycle=cycle):
            number = outcome.facts.addressee.number
            for draft in outcome.drafts:
                currency = draft.rates.tariff.book.currency
                totals[currency] += draft.total
                bills += 1
                notes = "  estimated" * draft.estimated + "  rebill" * bool(draft.replaces)
                self.stdout.write(
                    f"{number}  {draft.period}  {plain(draft.usage)} {draft.unit}  "
                    f"{draft.total} {currency}{notes}"
                )
            if outcome.hold:
                held += 1
                self.stdout.write(f"{number}  held: {outcome.hold.reason}")
        sums = "".join(f", {total} {currency}" for currency, total in sorted(totals.items()))
        self.stdout.write(
            f"Would issue {_count(bills, 'bill')}{sums}; {_count(held, 'account')} held. "
            "Nothing was written."
        )


def _cycle(utility: Utility | None, code: str) -> Cycle:
    if utility is None:
        raise Refusal("--cycle needs --utility.")
    if cycle := utility.cycles.filter(code=code).first():
        return cycle
    raise Refusal(f"{utility.code} has no cycle {code!r}.")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{pluralize(number)}"
