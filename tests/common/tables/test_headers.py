import pytest

from common.tables import Column, FileRefusal, open_table

METER = Column("meter_number", synonyms=("meter", "serial"))


@pytest.mark.parametrize("header", ["Meter #", "METER NO.", "MeterNo", " meter-number* ", "Serial"])
def test_headers_match_whatever_their_case_and_punctuation(saved, header):
    with open_table(saved(f"{header}\n1\n"), [METER]) as table:
        assert table.found == {"meter_number": header.strip()}


@pytest.mark.parametrize("headers", ["Meter,Meter #", "Serial,Meter"])
def test_the_name_beats_a_synonym_and_an_earlier_synonym_a_later(saved, headers):
    with open_table(saved(headers), [METER]) as table:
        assert [*table.other_headers, table.found["meter_number"]] == headers.split(",")


def test_a_header_serves_only_the_column_that_it_matches_best(saved):
    columns = [Column("end", required=False, synonyms=("date",)), Column("date")]
    with open_table(saved("Date\n"), columns) as table:
        assert table.found == {"date": "Date"}


def test_headers_that_match_equally_well_are_refused_by_name(saved):
    with (
        pytest.raises(FileRefusal, match="'Meter #' and 'Meter No'"),
        open_table(saved("Meter #,Meter No\n"), [METER]),
    ):
        pass


def test_a_missing_column_is_refused_with_what_was_found_and_needed(saved):
    path = saved("Reads\nMeter;Day\n1;2\n")
    with pytest.raises(FileRefusal) as refusal, open_table(path, [METER, Column("read")]):
        pass
    assert str(refusal.value) == (
        "The file has no column for read. Row 2 has 'Meter', 'Day'. "
        "The columns needed are meter_number, read."
    )


def test_titles_are_kept_and_not_mistaken_for_the_header(saved):
    path = saved("Date,2026-01-31,\n,,\nDate,KBOS,KBED\n2026-01-01,30.5\n")
    with open_table(path, [Column("date")]) as table:
        [row] = table
        assert table.preamble == [["Date", "2026-01-31"]]
        assert [row.has(header) for header in table.other_headers] == [True, False]


def test_a_repeated_other_header_is_refused_only_when_it_is_read(saved):
    with open_table(saved("meter,memo,memo\n1,a,b\n"), [METER]) as table:
        [row] = table
        assert row.identifier("meter_number") == "1"
        with pytest.raises(FileRefusal, match="headed 'memo'"):
            row.text("memo")


def test_an_absent_optional_column_reads_as_blank(saved):
    with open_table(saved("meter\n1\n"), [METER, Column("type", required=False)]) as table:
        [row] = table
        assert not row.has("type")
        assert row.text("type", default="actual") == "actual"
