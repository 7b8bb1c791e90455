import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.refusals import Refusal
from tariffs.book import find_assumptions, parse_book, read_source, shipped_paths
from tests.tariffs.kit import CASES, book, charge, rider, schedule

GAS = charge("gas", 'per = "usage", rate = 0.5')
SMALL = "schedules.small[2020-01-01]"
FEE = 'fees.visit = [{ description = "A", source = "B", effective = 2020-01-01, riders = ["tax"] }]'


def mistakes(source):
    with pytest.raises(Refusal) as refused:
        parse_book(source)
    return list(refused.value.reasons)


def test_every_mistake_is_reported_at_once_with_its_place():
    gap = "blocks = [{ up_to = 50, rate = 2 }, { over = 60, rate = 1 }]"
    source = book(
        schedule(charge("gas", f'per = "usage", {gap}'), unit="cups", keys="until = 2021-06-30"),
        schedule(
            charge("gas", 'per = "usage", rate = 1, negotible = true'), effective="2021-01-01"
        ),
    )
    assert mistakes(source) == [
        f"{SMALL}.unit: Unknown unit 'cups': use one of cf, ccf, mcf, m3, btu, therm, dth, mj, gj.",
        "schedules.small[2021-01-01].charges[gas].negotible: "
        "unknown key (did you mean 'negotiable'?)",
        f"{SMALL}.until: 2021-06-30 overlaps the version effective 2021-01-01",
        f"{SMALL}.charges[gas].blocks[2].over: 60 leaves a gap after 50",
    ]


def blocks(*edges):
    return f'per = "usage", blocks = [{", ".join(f"{{ {e} rate = 1 }}" for e in edges)}]'


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("rate = 1", ": needs exactly one of per, percent"),
        ('per = "usage"', ": needs either a rate or blocks"),
        ('per = "usage", rate = "1"', ".rate: write a number without quotes"),
        ('per = "usage", rate = nan', ".rate: this must be a number, not NaN"),
        ('per = "usage", rate = { price = "offer" }', ".rate: write a number, { input"),
        ('per = "usage", rate = { input = "ofer" }', ".rate: no input 'ofer' is declared (did you"),
        ('per = "usage", rate = { input = "peak" }', ".rate: input 'peak' must be of type price"),
        ('per = "usage", rate = { by = "zone", east = 1 }', ".rate: gives no figure for zone"),
        ('per = "usage", rate = 1, unit = "therm"', ".unit: does not suit schedule small"),
        ('per = "month", rate = 1, unit = "ccf"', ".unit: belongs only to a charge per usage"),
        ('per = "week", rate = 1', ".per: no input 'week'"),
        ('per = "day", rate = 1, when = { zone = "up" }', ".when.zone: zone is never 'up'"),
        ('per = "day", rate = 1, when = { zone = [] }', ".when.zone: zone is never []"),
        ('per = "day", rate = 1, factor = { input = "heat", base = 0 }', ".factor.base: cannot be"),
        ('per = "day", rate = 1, riders = []', ".riders: does not belong in this table"),
        (blocks("up_to = 9,", "over = 8,"), ".blocks[2].over: 8 overlaps the block ending at 9"),
        (blocks("up_to = 9,", "up_to = 9,", ""), ".blocks[2].up_to: 9 must be more than 9"),
        (blocks("up_to = 9,"), ".blocks[1].up_to: leaves a gap"),
        (blocks("", ""), ".blocks[1].up_to: is missing"),
        (blocks('up_to = { input = "peak" },', ""), ".blocks[1].up_to: must be a number or"),
        (
            blocks('up_to = { by = "zone", east = 5, west = 7 },', "over = 5,"),
            ".blocks[2].over: 5 overlaps the block ending at 7",
        ),
        ("percent = 5, rate = 1", ".rate: belongs only to a charge that has `per`"),
        ('percent = 5, on = ["gass"]', ".on: no charge 'gass' (did you mean 'gas'?)"),
        ("percent = 5, on = []", ".on: must name at least one charge"),
        ('percent = 5, on = ["tax"]', ".on: 'tax' is not worked out before this charge"),
        ('percent = 5, on = ["odd"]', ".on: 'odd' is not worked out before this charge"),
        ('minimum_of = ["tax"]', ".minimum_of: 'tax' is not worked out before this charge"),
        ("minimum_of = []", ".minimum_of: must name at least one charge"),
    ],
)
def test_a_mistake_in_a_charge_is_named(keys, expected):
    (found,) = mistakes(book(schedule(charge("odd", keys), GAS, charge("tax", "percent = 1"))))
    assert found.startswith(f"{SMALL}.charges[odd]{expected}")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ('type = "choice"', ".options: a choice, and only a choice, lists its options"),
        ('type = "flag", default = 1', ".default: 1 is no value of this input"),
        ('type = "factor", default = 0', ": the default must be more than zero"),
        ('type = "fraction", default = 8', ": the default is a fraction"),
        ('type = "price", default = -1', ": the default cannot be negative"),
        ('type = "demand", places = 0, default = 1.5', ": the default has more than 0 decimal"),
        ('type = "price", parts = ["peak"]', ".parts: input 'peak' must be of type price"),
        ('type = "price", parts = ["cap"], default = 1', ".parts: belongs only to a price that"),
    ],
)
def test_a_mistake_in_an_input_is_named(keys, expected):
    (found,) = mistakes(book(schedule(GAS), inputs=f'odd = {{ label = "Odd", {keys} }}'))
    assert found.startswith(f"inputs.odd{expected}")


@pytest.mark.parametrize(
    ("top", "expected"),
    [
        ("seasons.all = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]", "seasons: month 12 is in 0 seasons"),
        ('rate_changes = "days"', "rate_changes: Input should be 'bill-date' or 'days-of-service'"),
        ("calendar.opens = 8", "calendar.opens: write a time such as 08:30:00"),
        ("calendar.opens = 18:00:00", "calendar: the office never opens"),
        ('calendar.country = "ZZ"', "calendar: no list of holidays is known"),
        ('calendar.subdivision = "OH"', "calendar: a subdivision needs its country"),
        ('calendar.closed = ["2026-12-24"]', "calendar.closed[1]: write a date such as"),
        ('[metering]\nsource = "A"', "metering: must be a list; a dated table takes double"),
        ("filing = ", "The book is not valid TOML: Invalid value (at line 7"),
        ("filing = 1e99999999999999999999", "The book has a number too long"),
    ],
)
def test_a_mistake_at_the_top_of_a_book_is_named(top, expected):
    (found,) = mistakes(book(schedule(GAS), top=top))
    assert found.startswith(expected)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (book(schedule(GAS), schedule(GAS)), f"{SMALL}: overlaps another version"),
        (book(schedule(GAS, keys="until = 2019-01-01")), f"{SMALL}.until: 2019-01-01 is before"),
        (book(schedule(GAS, GAS)), f"{SMALL}.charges[gas].code: is used twice"),
        (book(schedule(GAS, keys='riders = ["x"]')), f"{SMALL}.riders: no rider 'x'"),
        (book(schedule(GAS, keys='riders = ["x", "x"]'), rider("x")), f"{SMALL}.riders: 'x' is"),
        (book(schedule(GAS, keys="floors = { zone = 1 }")), f"{SMALL}.floors.zone: input 'zone'"),
        (book(schedule(GAS), rider("x")), "riders.x: would never be billed"),
        (
            book(schedule(GAS, keys='riders = ["x"]'), rider("x", GAS)),
            "riders.x[2020-01-01].charges[gas].code: is used twice on a bill under small",
        ),
        (
            book(
                schedule(GAS),
                rider("tax", charge("tax", 'percent = 5, when = { class = "public" }')),
                top=FEE,
            ),
            "fees.visit[2020-01-01].riders: 'tax' is not a plain percentage tax",
        ),
        (book(schedule(GAS)).replace("Chicago", "Nowhere"), "time_zone: unknown time zone"),
        (book(schedule(GAS)).replace("small-gas", "Small Gas"), "name: write small letters"),
        (book(), "schedules: is missing"),
        (book(top="schedules.small = []"), "schedules.small: cannot be empty"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_parts_that_do_not_fit_together_are_named(source, expected):
    (found,) = mistakes(source)
    assert found.startswith(expected)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_book_reads_the_same_however_an_editor_saved_it(desk, encoding):
    source = book(schedule(GAS), top='filing = "Règles, §4"')
    assert read_source(desk.file(source.replace("\n", "\r\n").encode(encoding))) == source


@pytest.mark.parametrize(
    ("content", "cause"), [(b"\x81\x8d", "is not text"), (b"#" * 5_000_001, "too large")], ids=len
)
def test_a_file_that_cannot_be_a_book_is_refused(desk, content, cause):
    with pytest.raises(Refusal, match=cause):
        read_source(desk.file(content))


def test_assumptions_are_found_at_any_depth_and_once_for_all_versions():
    gas = charge("gas", 'per = "usage", rate = 1, assumed = "Per Ccf."')
    source = book(
        schedule(gas), schedule(gas, effective="2021-01-01"), top='calendar.assumed = "9 to 5."'
    )
    assert find_assumptions(parse_book(source)) == [
        ("calendar", "9 to 5."),
        ("schedules.small.charges.gas", "Per Ccf."),
    ]


SOURCES = [read_source(path) for path in (*shipped_paths().values(), *sorted(CASES.glob("*.toml")))]
VALUE = re.compile(r'(?<== )("[^"]*"|\[[^][{]*\]|[\w.:-]+)')
SLIPS = [
    "0",
    "-1",
    "nan",
    "true",
    '""',
    '"x"',
    "[]",
    "[[]]",
    "[{}]",
    "{}",
    "2026-01-01",
    "08:00:00",
]


@settings(max_examples=200)
@given(st.sampled_from(SOURCES), st.integers(0, 10_000), st.sampled_from(SLIPS))
def test_a_slip_anywhere_in_a_book_is_refused_with_a_place_or_leaves_it_sound(source, at, slip):
    values = list(VALUE.finditer(source))
    start, end = values[at % len(values)].span()
    try:
        assert parse_book(source[:start] + slip + source[end:]).schedules
    except Refusal as refusal:
        reasons = refusal.reasons
    else:
        reasons = ()
    assert all(re.match(r"\w\S*: |The book is not valid TOML", reason) for reason in reasons)
