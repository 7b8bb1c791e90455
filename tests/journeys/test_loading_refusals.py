"""From a shell, a refusal is a plain message and a non-zero exit."""

import pytest


def refusal(installation, *arguments):
    result = installation.command(*arguments)
    assert (result.returncode, result.stdout) == (1, "")
    return result.stderr


def test_a_file_that_cannot_be_loaded_is_refused_plainly(installation):
    bad = installation.file("meter,date,read\nM-9,2026-02-04,1100\n")

    assert refusal(installation, "load", "reads", "lost.csv").startswith("Cannot read lost.csv: ")
    assert refusal(installation, "load", "reads", ".") == ". is a folder, not a file.\n"
    assert refusal(installation, "load", "reads", bad).splitlines() == [
        "Row 2: Unknown meter M-9.",
        "0 to add, 0 loaded before, 1 bad. Nothing was changed. "
        "Mend the bad rows, or give --skip-bad.",
    ]


@pytest.mark.parametrize(
    ("database", "cause"),
    [(None, "There is no database in"), (b"notes" * 200, "The database cannot be used")],
    ids=["missing", "damaged"],
)
def test_a_home_with_no_sound_database_is_refused_plainly(installation, database, cause):
    home = installation.folder / "other"
    home.mkdir()
    if database:
        (home / "gasworks.sqlite3").write_bytes(database)
    installation.environment.update(GASWORKS_HOME=str(home), DATABASE_URL="")

    assert refusal(installation, "export", "bills").startswith(cause)
