"""docs/files.md names the columns that the loaders and the exports have."""

import re

from django.core.management import load_command_class

from gasworks.catalogue import EXPORTS, LOADERS
from tests.installation import PROJECT


def table_under(heading):
    """By its first cell, the names in backticks in each of a row's other cells."""
    manual = (PROJECT / "docs" / "files.md").read_text("utf-8")
    section = manual.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    rows = (line.strip("|").split("|") for line in section.splitlines() if line.startswith("| `"))
    names = ([re.findall("`(.+?)`", cell) for cell in row] for row in rows)
    return {kind: cells for [kind], *cells in names}


def test_the_manual_lists_each_kinds_columns_and_options():
    assert table_under("Kinds") == {
        kind: [
            [column.name for column in loader.columns if column.required],
            [column.name for column in loader.columns if not column.required],
            [f"--{name}" for name in loader.may_be_given],
        ]
        for kind, loader in LOADERS.items()
    }


def test_the_manual_lists_each_exports_columns():
    assert table_under("Exports") == {kind: [list(each.headers)] for kind, each in EXPORTS.items()}


def test_the_help_says_what_each_option_takes():
    parser = load_command_class("gasworks", "load").create_parser("gasworks", "load")

    words = " ".join(parser.format_help().split())

    assert "--suspense SUSPENSE the utility that holds payments whose account is unknown" in words
    assert "--station STATION for weather with no such column" in words
    assert "--account ACCOUNT for payments, pledges, " in words
