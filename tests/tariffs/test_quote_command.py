import io
import json
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from tests.installation import PROJECT, Installation
from tests.tariffs.kit import CASES, HOME, book, charge, schedule

WORKED = [json.loads(line) for line in (CASES / "quotes.jsonl").read_text().splitlines()]
MGS_SE = {"book": "southern-connecticut", "schedule": "mgs-se"}
MRR = {"book": "enbridge-ohio", "schedule": "mrr"}
COMMISSIONING = {"book": "enbridge-union-north", "schedule": "rate-20-commissioning"}
SALES = {"zone": "north-west", "supply": "sales"}


def with_bare(key, text):
    """The home's request with one value written into the JSON just as it is given."""
    return json.dumps(HOME | {key: "?"}).replace('"?"', text)


@pytest.mark.parametrize("case", WORKED, ids=[case["about"] for case in WORKED])
def test_a_worked_bill_matches_line_by_line(quote, case):
    answer = quote(case)
    assert [line["amount"] for line in answer["lines"]] == case["expect"]["amounts"]
    assert answer["total"] == case["expect"]["total"]


def test_a_line_shows_its_quantity_rate_and_sheet(quote):
    assert quote(HOME)["lines"][2] == {
        "code": "pipp",
        "description": "PIPP rider",
        "quantity": "12",
        "unit": "Mcf",
        "rate": "0.0071",
        "amount": "0.09",
        "source": "Sheet 12",
        "note": "",
    }


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("usage", "120"),
        ("usage", "1.2e2"),
        ("usage", '" 120.000 "'),
        ("unit", '"CCF"'),
        ("inputs", '{"gas_cost": 0.6012, "balancing": null}'),
        ("billed_on", "null"),
        ("remark", "[NaN, 1e99999999999999999999]"),
    ],
)
def test_other_ways_of_writing_a_request_give_the_same_bill(quote, key, text):
    assert quote(with_bare(key, text))["total"] == "107.62"


def test_a_json_number_is_never_read_as_a_float(quote):
    # As floats, 1.005 × 1 is just under the half cent.
    prices = {"supplier_price": 1.005, "median_price": 2, "sales_tax": 0}
    assert quote(HOME | MRR | {"usage": 1, "unit": "mcf", "inputs": prices})["total"] == "1.01"


def test_the_total_of_an_absurd_bill_is_still_exact(quote):
    inputs = SALES | {"heat_value": "1e-20"}
    answer = quote(HOME | COMMISSIONING | {"usage": "99999999999", "unit": "gj", "inputs": inputs})
    cents = sum(int(line["amount"].replace(".", "")) for line in answer["lines"])
    assert answer["total"] == f"{cents // 100}.{cents % 100:02}"


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (with_bare("usage", "NaN"), "usage must be a number, not NaN"),
        (with_bare("usage", "-Infinity"), "usage must be a number"),
        (with_bare("usage", "1e999999"), "usage is too large"),
        (with_bare("usage", "1e99999999999999999999"), "usage must be a number"),
        (with_bare("usage", "9" * 5000), "usage is too large"),
        (with_bare("usage", "1e-999"), "usage has more than 20 decimal places"),
        (HOME | {"usage": True}, "usage must be a number, not True"),
        (HOME | {"usage": "-1"}, "Usage cannot be negative: -1"),
        (HOME | {"usage": ""}, "usage is missing"),
        (HOME | {"unit": "gallons"}, "Unknown unit 'gallons'"),
        (HOME | {"unit": "therm"}, "Cannot convert therms to Ccf without a heat content"),
        (HOME | {"end": "2026-01-05"}, "end, 2026-01-05, must be after its start"),
        (HOME | {"end": "2026-01-04"}, "end, 2026-01-04, must be after its start"),
        (HOME | {"end": "2026-02-30"}, "end must be a date"),
        (HOME | {"start": "0026-01-05"}, "start must be in the years"),
        (HOME | {"start": "2025-07-01", "end": "2025-07-31"}, "no rate for rider pipp"),
        (HOME | {"book": "ohio"}, "book ohio: No such file or directory. The shipped books are"),
        (HOME | {"book": "long" * 100}, "Cannot read the book longlong"),
        (HOME | {"schedule": "home"}, "no schedule 'home': it has general-service"),
        (HOME | {"inputs": {}}, "No price for gas_cost"),
        (HOME | {"inputs": ["0.6"]}, "inputs must be a JSON object"),
        (HOME | {"inputs": {"gas_cost": "-0.6"}}, "gas_cost cannot be negative"),
        (HOME | {"inputs": {"gascost": "0.6"}}, "no input 'gascost' (did you mean 'gas_cost'?)"),
        (HOME | {"inputs": {"balancing": "perhaps"}}, "balancing must be true or false"),
        (HOME | {"negotiated": {"customer": "1"}}, "'customer' is not negotiable"),
        (HOME | MGS_SE | {"inputs": {"main": "near"}}, "main must be one of on, off"),
        (HOME | MGS_SE | {"inputs": {"main": "on"}}, "needs the input mdq"),
        (HOME | MRR | {"inputs": {"sales_tax": "8"}}, "sales_tax is a fraction"),
        (HOME | COMMISSIONING | {"inputs": SALES}, "No price for heat_value"),
        (HOME | COMMISSIONING | {"inputs": {"heat_value": 0}}, "heat_value must be more than zero"),
        ('{"book": ', "Not valid JSON at column 10"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "must be a JSON object"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_cause_and_its_line(quote, desk, request_, cause):
    with pytest.raises(CommandError, match="1 of the lines could not be priced"):
        quote(request_)
    assert desk.messages.startswith("Line 1: ")
    assert cause in desk.messages


def test_every_bad_key_of_a_line_is_named(quote, desk):
    with pytest.raises(CommandError):
        quote(HOME | {"start": "soon", "usage": "lots", "inputs": {"gas_cost": "NaN"}})
    assert [line.split()[2] for line in desk.messages.splitlines()] == [
        "start",
        "usage",
        "gas_cost",
    ]


def test_answers_stay_in_step_around_a_bad_line(desk):
    good, out = json.dumps(HOME), io.StringIO()
    with pytest.raises(CommandError):
        call_command("quote", desk.file(f"{good}\n\n[]\n{good}"), stdout=out, stderr=io.StringIO())
    first, second, third = map(json.loads, out.getvalue().splitlines())
    assert first["total"] == third["total"] == "107.62"
    assert second == {"error": "Each line must be a JSON object.", "line": 3}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_two_files_from_windows_may_be_joined(desk, encoding):
    joined = f"{json.dumps(HOME)}\r\n".encode(encoding) * 2
    answers = desk.run("quote", desk.file(joined)).splitlines()
    assert [json.loads(answer)["total"] for answer in answers] == ["107.62", "107.62"]


def test_a_missing_file_is_named(desk):
    with pytest.raises(CommandError, match=r"Cannot read .*absent\.jsonl: No such file"):
        desk.run("quote", desk.folder / "absent.jsonl")


def test_a_broken_book_given_by_path_is_refused_with_the_place_of_its_mistake(quote, desk):
    path = desk.file(book(schedule(charge("gas", 'per = "usage", rate = 1'), unit="cups")), ".toml")
    with pytest.raises(CommandError):
        quote(HOME | {"book": str(path), "schedule": "small"})
    assert "Line 1: schedules.small[2020-01-01].unit: Unknown unit 'cups'" in desk.messages


def test_standard_input_is_priced_with_no_database_and_nothing_written(tmp_path):
    environment = Installation(tmp_path, {"GASWORKS_HOME": str(tmp_path / "home")}).environment
    done = subprocess.run(
        [sys.executable, PROJECT / "manage.py", "quote", "-"],
        input=f"{json.dumps(HOME)}\n{with_bare('usage', 'NaN')}\n",
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert json.loads(done.stdout.splitlines()[0])["total"] == "107.62"
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        "Line 2: usage must be a number, not NaN.",
        "1 of the lines could not be priced.",
    ]
    assert list(tmp_path.iterdir()) == []
