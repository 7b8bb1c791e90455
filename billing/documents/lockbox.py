"""What a lockbox file did, in words for staff."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from billing.models import Receipt
from common.money import NO_MONEY, format_money
from tariffs.models import Utility


@dataclass
class Tally:
    """What a file brought to one utility."""

    checks: int = 0
    total: Decimal = NO_MONEY
    keyed: Decimal = NO_MONEY
    waiting: list[Receipt] = field(default_factory=list)

    @property
    def held(self) -> Decimal:
        return sum((receipt.waiting for receipt in self.waiting), NO_MONEY)

    @property
    def credited(self) -> Decimal:
        return self.total - self.keyed - self.held


@dataclass
class LockboxReport:
    tallies: dict[Utility, Tally] = field(default_factory=lambda: defaultdict(Tally))
    loaded_before: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def waiting(self) -> list[Receipt]:
        return [receipt for tally in self.tallies.values() for receipt in tally.waiting]


def summary_of(report: LockboxReport) -> list[str]:
    lines = [
        f"{utility}: {_checks(tally.checks)} for {format_money(tally.total)}. "
        f"Credited: {format_money(tally.credited)}. To suspense: {format_money(tally.held)}."
        f"{keyed_before(tally.keyed)}"
        for utility, tally in report.tallies.items()
    ]
    if report.loaded_before:
        lines.append(f"Passed over: {_checks(report.loaded_before)} loaded before.")
    return lines or ["The file is sound, and has no checks."]


def keyed_before(amount: Decimal) -> str:
    """A sentence to add to another, if there is anything to say."""
    return f" Keyed before, and not credited again: {format_money(amount)}." if amount else ""


def _checks(count: int) -> str:
    return f"{count:,} check{'' if count == 1 else 's'}"
