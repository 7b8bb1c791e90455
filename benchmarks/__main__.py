"""Measures every target for speed, each beside what it is held against."""

import argparse
import statistics
from contextlib import AbstractContextManager, ExitStack
from functools import cached_property
from math import inf

from benchmarks import batch_jobs, bill_run, desk, under_load
from benchmarks.installation import Cost, Installation, installation
from benchmarks.population import TOWN, grown, town

_PARTS = ("rating", "run", "web", "jobs", "million")
_YEAR, _SHORT_HISTORY = 12, 1
_SAMPLE_SECONDS = 15
_PAIRS = 5  # A shared machine's speed drifts from one minute to the next.


class _Benchmark:
    def __init__(self, server: str, accounts: int, stack: ExitStack) -> None:
        self._server, self._accounts, self._stack = server, accounts, stack

    def rating(self) -> None:
        from benchmarks import rating  # It alone needs PySAM.

        ours, theirs = rating.compare()
        print(f"Gasworks: {ours:,.0f} bills a second. PySAM: {theirs:,.0f}")
        _verdict("Against PySAM", ours / theirs, at_least=2)

    def run(self) -> None:
        ratios = []
        for _ in range(_PAIRS):
            with self._copy() as billed, self._copy() as unbilled:
                _describe(f"{self._accounts:,} accounts", run := bill_run.bill(billed))
                rows, seconds = bill_run.copy_new_rows(billed, unbilled)
            print(f"A bare COPY of its {rows:,} rows: {seconds:.1f} s")
            ratios.append(run.cost.seconds / seconds)
        _verdict("Against COPY, the median", statistics.median(ratios), at_most=3)
        with self._copy() as site:
            slow = bill_run.rate_one_at_a_time(site, _SAMPLE_SECONDS)
        print(f"One account to a chunk: {slow:,.0f} bills a second")
        _verdict("Against one to a chunk", run.rate / slow, at_least=10)

    def web(self) -> None:
        with self._copy() as site:
            for name, waits in desk.measure(site, self._accounts):
                _waits(name, waits)
            print(f"During a bill run, with {under_load.CLIENTS} clients:")
            for name, answers in under_load.measure(site, 2 * _SAMPLE_SECONDS).items():
                _waits(f"{name} ({answers.count(None)} errors)", [each for each in answers if each])

    def jobs(self) -> None:
        with grown(self._town, self._accounts // 10) as small:
            bill_run.bill(small)
            tenth = dict(batch_jobs.measure(small))
        with self._copy() as large:
            _describe(f"{self._accounts:,} accounts", run := bill_run.bill(large))
            for name, cost in batch_jobs.measure(large):
                print(f"{name}: {_words(cost)}; at a tenth of the size, {_words(tenth[name])}")
                _verdict("Ten times the size", cost.seconds / tenth[name].seconds, at_most=12)
                if name == "daily":
                    _verdict("Against the bill run", cost.seconds / run.cost.seconds, at_most=1)

    def million(self) -> None:
        with (
            town(self._server, history=_SHORT_HISTORY) as seed,
            grown(seed, self._accounts) as small,
            grown(seed, self._accounts * 10) as large,
            installation(self._server, copy_of=small) as small_again,
        ):
            # The small one is timed on either side of the large, in case of drift.
            before, run, after = map(bill_run.bill, (small, large, small_again))
        for each in (before, run, after):
            _describe("With a short history", each)
        usual = statistics.mean([before.cost.seconds, after.cost.seconds])
        _verdict("Ten times the size", run.cost.seconds / usual, at_most=12)

    @cached_property
    def _town(self) -> Installation:
        return self._stack.enter_context(town(self._server, history=_YEAR))

    @cached_property
    def _ready(self) -> Installation:
        return self._stack.enter_context(grown(self._town, self._accounts))

    def _copy(self) -> AbstractContextManager[Installation]:
        return installation(self._server, copy_of=self._ready)


def _describe(title: str, run: bill_run.Run) -> None:
    print(f"{title}: {run.bills:,} bills in {_words(run.cost)}, {run.rate:,.0f} a second")


def _words(cost: Cost) -> str:
    return f"{cost.seconds:.1f} s and {cost.megabytes:.0f} MB"


def _waits(title: str, waits: list[float]) -> None:
    median, slow = statistics.median(waits), statistics.quantiles(waits, n=20)[-1]
    print(f"{title}: median {median:.0f} ms, 95th percentile {slow:.0f} ms, of {len(waits)}")


def _verdict(title: str, ratio: float, *, at_least: float = 0, at_most: float = inf) -> None:
    target = f"at least {at_least}" if at_least else f"at most {at_most}"
    print(
        f"  {title}: {ratio:.2f}×, {target}: {'met' if at_least <= ratio <= at_most else 'MISSED'}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("server", help="the URL of a PostgreSQL superuser")
    parser.add_argument("--accounts", type=int, default=100_000)
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    options = parser.parse_args()
    if options.accounts <= 0 or options.accounts % (10 * TOWN):
        parser.error(f"--accounts must be a multiple of {10 * TOWN}")
    with ExitStack() as stack:
        benchmark = _Benchmark(options.server, options.accounts, stack)
        for name in options.only:
            print(f"\n== {name}", flush=True)
            getattr(benchmark, name)()


if __name__ == "__main__":
    main()
