"""What holds for every kind of table that `load` reads."""

import io
from datetime import date
from itertools import compress

import pytest
from django.apps import apps
from django.core.management import CommandError
from django.db import connection, transaction
from openpyxl import Workbook

from accounts.models import Account, Read, SearchEntry
from gasworks.catalogue import LOADERS
from orders.models import WorkAgreement
from tariffs.models import Utility
from tests.journeys.loading_files import BAD_CELLS, CLEAN, CONTRADICTIONS, UNTIDY
from tests.supply.loading_files import SET_UP
from tests.supply.quality.results_kit import new_point

every_kind = pytest.mark.parametrize("kind", CLEAN)


@pytest.fixture(autouse=True)
def what_the_kind_needs(office, request):
    office.load("accounts", [office.account_row(account=number) for number in ("0071", "0072")])
    kind = request.getfixturevalue("kind") if "kind" in request.fixturenames else ""
    if kind in ("receipt-points", "deliveries", "gas-results"):
        point = {"point": "D-1", "deliverer": "Tip", "utility": "ohio-gas", "origin": "landfill"}
        office.load("receipt-points", [point | {"start_date": "2026-01-05"}])
        new_point("007")
    elif kind in SET_UP:
        SET_UP[kind](office)


def rows_of(kind):
    header, *lines = (line.split(",") for line in CLEAN[kind].splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines]


def everything():
    """All that is stored, less the keys and times that differ from one load to the next."""
    stored = {}
    for model in _models_with_rows():
        fields = (f for f in model._meta.concrete_fields if not (f.is_relation or f.primary_key))
        names = [f.name for f in fields if not f.name.endswith("_at")]
        stored[model] = list(model.objects.order_by("pk").values_list(*names))
    # A depositor's account is given a number at random.
    drawn = set(Account.objects.filter(spans=None).values_list("number", flat=True))
    stored[Account] = [row[1:] if row[0] in drawn else row for row in stored[Account]]
    # An agreement is named by its key, and PostgreSQL never gives a key out twice.
    names = {name for each in WorkAgreement.objects.all() for name in (str(each), each.series)}
    return {model: [_without(names, row) for row in rows] for model, rows in stored.items()}


def _models_with_rows():
    """In one query, since most tables are empty."""
    ours = ("accounts", "billing", "supply", "tariffs")
    models = [model for model in apps.get_models() if model._meta.app_label in ours]
    models.remove(SearchEntry)  # It only repeats the others.
    probes = ", ".join(f"EXISTS (SELECT 1 FROM {model._meta.db_table})" for model in models)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {probes}")
        return list(compress(models, cursor.fetchone()))


def _without(names, row):
    text = repr(row)
    for name in sorted(names, key=len, reverse=True):
        text = text.replace(name, "")
    return text


def as_workbook(rows):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def test_every_kind_is_tried_here():
    assert set(CLEAN) == set(LOADERS)


@every_kind
def test_a_dry_run_and_a_second_load_change_nothing(office, kind):
    file, before = office.file(CLEAN[kind]), everything()

    assert office.run("load", kind, file, "--dry-run").startswith("2 to add")
    assert everything() == before

    assert office.run("load", kind, file) == "2 added, 0 loaded before, 0 bad.\n"
    loaded = everything()
    assert loaded != before

    assert office.run("load", kind, file) == "0 added, 2 loaded before, 0 bad.\n"
    assert everything() == loaded


@every_kind
def test_a_file_as_an_office_saves_it_gives_the_result_of_the_clean_one(office, kind):
    with transaction.atomic():
        office.run("load", kind, office.file(CLEAN[kind]))
        expected = everything()
        transaction.set_rollback(True)
    untidy = UNTIDY[kind]

    office.run("load", kind, office.file(as_workbook(untidy) if kind == "payments" else untidy))

    assert everything() == expected
    assert office.run("load", kind, office.file(CLEAN[kind])).startswith("0 added, 2 loaded")


@every_kind
def test_every_bad_row_is_named_and_only_skip_bad_loads_the_rest(office, kind):
    template, good = rows_of(kind)
    rows = [template | {column: cell} for column, cell, _ in BAD_CELLS[kind]] + [good]
    before = everything()
    with transaction.atomic():
        office.load(kind, [good])
        with_the_good_row = everything()
        transaction.set_rollback(True)

    with pytest.raises(CommandError, match=f"{len(rows) - 1} bad. Nothing was changed"):
        office.load(kind, rows)

    named = [line for line in office.messages.splitlines() if line.startswith("Row")]
    for number, (line, (*_, cause)) in enumerate(zip(named, BAD_CELLS[kind], strict=True), 2):
        assert line.startswith(f"Row {number}: ")
        assert cause in line
    assert everything() == before

    assert office.load(kind, rows, "--skip-bad").startswith("1 added")
    assert everything() == with_the_good_row


@every_kind
def test_a_repeated_row_counts_once_and_is_named(office, kind):
    first, second = rows_of(kind)

    assert office.load(kind, [first, second, first]).startswith("2 added, 1 loaded before")
    assert "repeated in this file: 4." in office.messages


# A supplier may post any number of offers, so none contradicts another.
@pytest.mark.parametrize("kind", [kind for kind in CLEAN if kind != "offers"])
def test_a_row_that_contradicts_another_is_refused(office, kind):
    first, (change, cause) = rows_of(kind)[0], CONTRADICTIONS[kind]

    for rows in ([first, first | change], [first | change]):
        with pytest.raises(CommandError, match="1 bad"):
            office.load(kind, rows)
        assert f"Row {len(rows) + 1}: " in office.messages
        assert cause in office.messages
        office.load(kind, [first])


@pytest.mark.parametrize("kind", [kind for kind in CLEAN if kind != "gl-codes"])
def test_a_file_that_contradicts_the_date_order_is_refused_whole(office, kind):
    day_first = CLEAN[kind].replace("2026-02-17", "17/2/2026").replace("2025-12-17", "17/12/2025")
    file, before = office.file(day_first), everything()

    with pytest.raises(CommandError, match=r"Row 3: .* can only be day/month/year"):
        office.run("load", kind, file, "--skip-bad")

    assert everything() == before
    office.run("load", kind, file, "--date-order", "dmy")
    assert office.run("load", kind, office.file(CLEAN[kind])).startswith("0 added, 2 loaded")


def test_dates_follow_the_setting_of_the_utility(office):
    Utility.objects.filter(code="ohio-gas").update(date_order="dmy")

    office.load("reads", [{"meter": "M-0071", "date": "3/2/2026", "read": 1100}])

    assert Read.objects.get(value=1100).date == date(2026, 2, 3)
    assert "'3/2/2026' was read as 2026-02-03" in office.messages


def test_a_bad_row_far_down_the_file_undoes_the_batches_before_it(office, monkeypatch):
    monkeypatch.setattr("common.loading._BATCH_ROWS", 1)
    rows, before = rows_of("payments"), everything()

    with pytest.raises(CommandError, match="2 to add, 1 loaded before, 1 bad"):
        office.load("payments", [*rows, rows[0], rows[1] | {"amount": "13"}])

    assert everything() == before


@pytest.mark.parametrize(
    ("kind", "options", "cause"),
    [
        ("reads", ("--meter", "M" * 65), "--meter must be plain text"),
        ("weather", ("--station", "K\udcff"), "--station must be plain text"),
        ("payments", ("--meter", "M-0071"), "--meter does not apply to payments"),
        ("reads", ("--encoding", "rot13"), "Unknown encoding 'rot13'"),
        ("reads", ("--sheet", "May"), "not a workbook"),
        ("reads", ("--date-order", "ymd"), "invalid choice: 'ymd'"),
        ("book", ("--skip-bad",), "--skip-bad does not apply to a book"),
        ("book", (), "not valid TOML"),
    ],
)
def test_a_bad_option_is_refused_by_name(office, kind, options, cause):
    with pytest.raises(CommandError, match=cause):
        office.run("load", kind, office.file(CLEAN.get(kind, "meter,date")), *options)
