"""The database keeps each account's search entry, so no way of writing can leave one stale.

Like the guards on permanent rows, the triggers are taken off before `migrate` and put back after.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connections

from accounts.models import SearchEntry
from common.db import folding

_REFRESH = """
    INSERT INTO accounts_searchentry (account_id, words, numbers, is_closed)
    SELECT id, fold(' ' || details || numbers), fold(numbers), is_closed FROM (
        SELECT
            account.id,
            account.end_date IS NOT NULL AS is_closed,
            (
                SELECT name || ' ' || replace(phone, ' ', '') || ' ' || email || ' '
                    || mailing_address
                FROM accounts_customer WHERE id = account.customer_id
            ) || ' ' || (
                SELECT address FROM accounts_premises WHERE id = account.premises_id
            ) AS details,
            ' ' || replace(account.number, ' ', '') || coalesce((
                SELECT {concatenate}(
                    ' ' || (
                        SELECT replace(number, ' ', '') FROM accounts_meter WHERE id = meter_id
                    ), ''
                ) FROM accounts_installation WHERE account_id = account.id
            ), '') || ' ' AS numbers
        FROM accounts_account account WHERE {which} {once}
    ) AS found WHERE details IS NOT NULL
    ON CONFLICT (account_id) DO UPDATE
    SET words = excluded.words, numbers = excluded.numbers, is_closed = excluded.is_closed
"""
# Two transactions that change one entry take turns, and the second reads what the first wrote.
_TAKE_TURNS = """
    PERFORM FROM accounts_customer
    WHERE id = ANY(ARRAY(SELECT customer_id FROM accounts_account account WHERE {which}))
    ORDER BY id FOR NO KEY UPDATE
"""
# A trigger's plan is kept, so one made while the tables were empty must suit them when full.
# That is also why the statements above have subqueries in place of joins.
_BY_INDEX = "SET enable_seqscan = off SET jit = off"
_TRIGRAMS = """
    DO $$ BEGIN
        CREATE EXTENSION IF NOT EXISTS pg_trgm;
        CREATE INDEX IF NOT EXISTS search_trigrams ON accounts_searchentry
        USING gin (words gin_trgm_ops);
    EXCEPTION WHEN OTHERS THEN
        RAISE NOTICE 'Search will scan, for want of pg_trgm: %', SQLERRM;
    END $$
"""


class _Trigger(NamedTuple):
    table: str
    event: str
    which: str
    """The accounts whose entries it refreshes."""

    @property
    def name(self) -> str:
        return f"{self.table}_search_{self.event.split()[0].lower()}"


_TRIGGERS = (
    _Trigger("accounts_account", "INSERT", "account.id = NEW.id"),
    _Trigger(
        "accounts_account",
        "UPDATE OF number, customer_id, premises_id, end_date",
        "account.id = NEW.id",
    ),
    _Trigger(
        "accounts_customer",
        "UPDATE OF name, phone, email, mailing_address",
        "account.customer_id = NEW.id",
    ),
    _Trigger("accounts_premises", "UPDATE OF address", "account.premises_id = NEW.id"),
    _Trigger(
        "accounts_meter",
        "UPDATE OF number",
        "account.id IN (SELECT account_id FROM accounts_installation WHERE meter_id = NEW.id)",
    ),
    _Trigger("accounts_installation", "INSERT", "account.id = NEW.account_id"),
    _Trigger(
        "accounts_installation",
        "UPDATE OF account_id, meter_id",
        "account.id IN (OLD.account_id, NEW.account_id)",
    ),
    _Trigger("accounts_installation", "DELETE", "account.id = OLD.account_id"),
)


def install_triggers(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    """Writes every entry afresh too, since a migration may have changed anything."""
    connection = connections[using]
    if SearchEntry._meta.db_table not in connection.introspection.table_names():
        return
    remove_triggers(using)
    folding.define_on_postgresql(using)
    statements = _for_postgresql if connection.vendor == "postgresql" else _for_sqlite
    with connection.cursor() as cursor:
        for statement in statements():
            cursor.execute(statement)


def remove_triggers(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for trigger in _TRIGGERS:
            place = f" ON {trigger.table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {trigger.name}{place}")


def _for_sqlite() -> Iterator[str]:
    refresh = partial(_REFRESH.format, concatenate="group_concat", once="")
    for each in _TRIGGERS:
        action = f"BEGIN {refresh(which=each.which)}; END"
        yield f"CREATE TRIGGER {each.name} AFTER {each.event} ON {each.table} {action}"
    yield refresh(which="true")


def _for_postgresql() -> Iterator[str]:
    # With an offset, the planner works each text out once, and not wherever it is named.
    refresh = partial(_REFRESH.format, concatenate="string_agg", once="OFFSET 0")
    for each in _TRIGGERS:
        which, scope = each.which, "FOR EACH ROW"
        if each.event == "INSERT":
            # A load refreshes a whole batch with one statement.
            which = re.sub(r"= NEW\.(\w+)", r"= ANY(ARRAY(SELECT \1 FROM added))", which)
            scope = "REFERENCING NEW TABLE AS added FOR EACH STATEMENT"
        yield f"""
            CREATE OR REPLACE FUNCTION {each.name}() RETURNS trigger LANGUAGE plpgsql
            {_BY_INDEX} AS $$
            BEGIN {_TAKE_TURNS.format(which=which)}; {refresh(which=which)}; RETURN NULL; END $$
        """
        action = f"{scope} EXECUTE FUNCTION {each.name}()"
        yield f"CREATE TRIGGER {each.name} AFTER {each.event} ON {each.table} {action}"
    yield refresh(which="true")
    yield _TRIGRAMS
