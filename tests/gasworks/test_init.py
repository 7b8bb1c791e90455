import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection

from tests.arithmetic import ohio_bill


def schema():
    looking = connection.introspection
    with connection.cursor() as cursor:
        return {
            table: (
                {
                    (column.name, column.type_code, column.display_size, column.null_ok)
                    for column in looking.get_table_description(cursor, table)
                },
                sorted(
                    str([rule[key] for key in ("columns", "unique", "check", "foreign_key")])
                    for rule in looking.get_constraints(cursor, table).values()
                ),
            )
            for table in looking.table_names()
            # Django's own migrations give its joining tables wider keys than its models do.
            if not table.startswith("auth_")
        }


@pytest.mark.postgres
def test_the_migrations_build_what_init_builds_from_the_models(installation):
    from_the_models = schema()
    ContentType.objects.clear_cache()
    with connection.cursor() as cursor:
        cursor.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")

    installation.run("migrate")

    assert schema() == from_the_models
    installation.run("init")


def test_init_in_an_empty_folder_is_ready_to_bill(installation, tmp_path):
    installation.environment.pop("DATABASE_URL", None)
    installation.environment["GASWORKS_HOME"] = str(tmp_path / "new")
    files = {
        "accounts": installation.account_row(account="A"),
        "prices": {"utility": "ohio-gas", "series": "gas_cost"}
        | {"effective_date": "2026-01-01", "value": "0.6012"},
        "reads": {"meter": "M-A", "date": "2026-02-04", "read": 1100},
    }
    assert "Run `gasworks init` first" in installation.command("export", "bills").stderr

    installation.command("init")
    for kind, row in files.items():
        installation.command("load", kind, installation.table([row]))
    installation.command("bill", "--date", "2026-02-05")

    assert f",{ohio_bill(100)}," in installation.command("export", "bills").stdout
