"""The pages on books say what the product does."""

import re
from decimal import Decimal

import pytest

from common.refusals import Refusal
from tariffs.book import find_assumptions, find_book, parse_book, shipped_paths
from tariffs.book.charges import Block, Charge, Factor, Input
from tariffs.book.schema import DemandRule, Fee, Proration, Schedule
from tariffs.book.terms import Calendar
from tests.installation import PROJECT

GUIDE = (PROJECT / "docs" / "tariff-books.md").read_text(encoding="utf-8")
ASSUMPTIONS = (PROJECT / "docs" / "assumptions.md").read_text(encoding="utf-8")


def listings(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", GUIDE)


def test_the_first_book_gives_the_bill_that_the_guide_shows(quote, desk, monkeypatch):
    monkeypatch.chdir(desk.folder)
    (desk.folder / "example.toml").write_text(listings("toml")[0])
    answer = quote(listings("json")[0])
    columns = ("description", "quantity", "rate", "amount", "source")
    rows = [f"| {' | '.join(line[key] for key in columns)} |\n" for line in answer["lines"]]
    assert f"---|\n{''.join(rows)}\nThe total is {answer['total']}." in GUIDE


def test_the_guides_book_price_and_rate_change_bill_an_account(office):
    first, change = listings("toml")[:2]
    office.install(first)
    office.run("load", "prices", office.file(listings("csv")[0]))
    account = office.open(utility="example-gas", schedule="home")
    office.read_and_bill(account, {"2026-02-04": 1120})
    office.install(first + change)
    office.read_and_bill(account, {"2026-03-06": 1240})
    assert [bill.total for bill in office.bills(account)] == [Decimal("126.51"), Decimal("127.11")]


def test_the_guide_quotes_a_real_message():
    with pytest.raises(Refusal) as refused:
        parse_book(listings("toml")[0].replace("over = 50", "over = 60"))
    assert f"```\n{refused.value}\n```" in GUIDE


def test_the_guide_has_every_key_that_rates_and_the_calendar_use():
    parts = (Schedule, Proration, DemandRule, Charge, Block, Factor, Input, Fee, Calendar)
    assert [key for part in parts for key in part.model_fields if f"`{key}`" not in GUIDE] == []


@pytest.mark.parametrize("name", shipped_paths())
def test_the_page_of_assumptions_has_a_row_for_each_assumed_key_and_no_other(name):
    (section,) = re.findall(rf"(?ms)^## [^\n]*`{name}`$(.*?)(?=^## |\Z)", ASSUMPTIONS)
    on_page = set(re.findall(r"(?m)^(\| `[^`]+` \| .+? \|) \S.* \|$", section))
    in_book = {f"| `{place}` | {reading} |" for place, reading in find_assumptions(find_book(name))}
    assert not (missing := in_book - on_page), "\n".join(
        ["Add these rows, each ending with the keys that change it:", *sorted(missing)]
    )
    assert on_page == in_book
