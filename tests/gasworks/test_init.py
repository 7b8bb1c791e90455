import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection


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
            # Migrating gives Django's joining tables wider keys, and knox's unused table indexes.
            if not table.startswith(("auth_", "knox_"))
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


def test_init_in_an_empty_folder_is_ready_for_accounts(installation, tmp_path):
    installation.environment.pop("DATABASE_URL", None)
    installation.environment["GASWORKS_HOME"] = str(tmp_path / "new")

    installation.command("init")
    loaded = installation.command(
        "load", "accounts", installation.table([installation.account_row()])
    )

    assert loaded.stdout == "1 added, 0 loaded before, 0 bad.\n"
