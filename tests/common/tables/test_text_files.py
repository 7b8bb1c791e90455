import pytest

from common.refusals import Refusal
from common.tables import FileRefusal, limits, open_table
from tests.common.tables.payments import CLEAN, COLUMNS, EXPECTED, read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_encoding_delimiter_and_line_ending_reads_alike(saved, encoding, delimiter, ending):
    text = CLEAN.replace(",", delimiter).replace("\n", ending)
    assert read(saved(text.encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "sep=~\n" + CLEAN.replace(",", "~"),
        "Payments; all, of them\n\nAccount,All\n" + CLEAN,
        CLEAN.replace("\n", "\n,,\n \n"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace("008", "\ufeffAccount,Name,Amount\n008"),
        CLEAN.replace(",", " ,\xa0"),
        CLEAN.replace("José", ' "José" '),
        CLEAN.replace("0\n", "0,\n"),
        CLEAN.replace("José", "Jose\u0301\u200b"),
        CLEAN + "\x1a",
        CLEAN.rstrip() + "\x1a",
        ",amount,memo,name,account\n0,1234.50,a,José,007\n1,-12,b,Zoë,008",
    ],
)
def test_an_untidy_file_gives_the_result_of_the_clean_one(saved, text):
    assert read(saved(text)) == EXPECTED


def test_rows_are_numbered_as_in_an_editor_on_every_pass(saved):
    path = saved('sep=,\nTitle\naccount,name,amount\n1,"Two\nlines" ,5\n\n2,B,6\n')
    with open_table(path, COLUMNS) as table:
        assert [(row.number, row.text("name")) for row in table] == [(4, "Two lines"), (7, "B")]
        assert [row.number for row in table] == [4, 7]


def test_a_guess_of_cp1252_is_noted(saved):
    with open_table(saved(CLEAN.encode("cp1252")), COLUMNS) as table:
        assert "cp1252" in table.notes[0]


def test_a_stated_encoding_is_used(saved):
    assert read(saved(CLEAN.encode("mac-roman")), encoding="mac-roman") == EXPECTED


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("\ufeff \n\n", {}, "empty"),
        (bytes(range(256)) * 4, {}, "not a table"),
        ("%PDF-1.7\n", {}, "not a table"),
        (CLEAN.encode() + b"009,Ren\xe9,1\n", {}, "Row 4 is not valid utf-8"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "Row 2 is not valid utf-8"),
        (CLEAN.encode("utf-16")[:-1], {}, "Row 3 is not valid utf-16"),
        (CLEAN, {"encoding": "klingon"}, "Unknown encoding 'klingon'"),
        (CLEAN, {"encoding": "hex"}, "Unknown encoding"),
        (CLEAN, {"decimal_mark": ";"}, "decimal mark"),
        (CLEAN, {"sheet": "May"}, "not a workbook"),
        (CLEAN + "name,account,amount\nA,9,1\n", {}, "Row 4 repeats the headers in another"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_whole(saved, content, options, message):
    with pytest.raises(FileRefusal, match=message):
        read(saved(content), **options)


def test_a_folder_and_a_missing_file_are_refused(tmp_path):
    with pytest.raises(FileRefusal, match="folder"):
        read(tmp_path)
    with pytest.raises(FileRefusal, match=r"Cannot read .*absent"):
        read(tmp_path / "absent")


@pytest.mark.parametrize(
    "rows",
    [
        '1,"Ann,5\n2,Bob,6\n',
        '1,Ann,"5',
        '1,"Ann,5\n2,"Bob",6\n',
        '1,"Ann,5\n2,Bob",6\n',
        '1,"Ann,5\n' + "2,Bob,6\n" * 20_000,
    ],
    ids=["open", "last line", "closed by the next", "paired", "long"],
)
def test_an_unclosed_quote_never_swallows_rows(saved, rows):
    with pytest.raises(FileRefusal, match="Row 2 opens a quotation mark"):
        read(saved("account,name,amount\n" + rows))


@pytest.mark.parametrize(
    "text",
    [
        "account,name,amount\n1,Ann,1,234\n",
        "account,name,amount,,\n1,Ann,1,234,\n",
        "account,name,amount,memo\n1,Ann,1,234.50,\n2,Bob,5,\n",
    ],
)
def test_a_number_split_by_its_comma_spoils_every_cell_of_its_row(saved, text):
    with open_table(saved(text), COLUMNS) as table:
        row = next(iter(table))
        with pytest.raises(Refusal, match="more cells") as refusal:
            row.has("account")
    assert not isinstance(refusal.value, FileRefusal)


def test_the_limit_on_rows_is_met_before_any_row_is_read(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert read(saved(CLEAN)) == EXPECTED
    with pytest.raises(FileRefusal, match="limit of 2 rows"), open_table(saved(CLEAN * 2), COLUMNS):
        pass


def test_too_many_bytes_are_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    with pytest.raises(FileRefusal, match="limit is 10"):
        read(saved(CLEAN))


def test_an_enormous_line_is_refused(saved):
    with pytest.raises(FileRefusal, match="Row 4 is longer"):
        read(saved(CLEAN + "x" * 200_000))
