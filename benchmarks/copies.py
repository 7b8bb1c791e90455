"""Copies every account, with all its history, by SQL. It needs a PostgreSQL superuser."""

from collections.abc import Iterator

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection
from django.db.models import CharField, Field, Max, Model

from accounts.models import Account, Customer, Meter, Premises, SearchEntry
from benchmarks.people import person
from benchmarks.population import LAST_READ, TOWN
from billing.models import LateCheck, Posting
from common.db.bulk import batches, update_rows
from common.numbers import QUANTITY_PLACES

_NUMBER = f"lpad((right({{}}, 8)::int + copy * {TOWN})::text, 8, '0')"
# Copies of older rows come first, so that an account's history is spread as in a real table.
_SLICES = 12


def main(copies: int) -> None:
    last_keys = {
        model: last
        for model in _belonging_to_accounts()
        if (last := model._base_manager.aggregate(last=Max("pk"))["last"])
    }
    with connection.cursor() as cursor:
        # No trigger or foreign key is checked. `audit` shows whether the copies are sound.
        cursor.execute("SET session_replication_role = replica; SET synchronous_commit = off")
        for model in last_keys:
            for statement in _inserts(model, last_keys, copies):
                cursor.execute(statement)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(last_keys)):
            cursor.execute(statement)
    _name_the_copies()


def _belonging_to_accounts() -> list[type[Model]]:
    found: list[type[Model]] = [Customer, Premises, Meter]
    candidates = [each for each in apps.get_models() if not each._meta.proxy]
    for parent in found:
        for model in candidates:
            is_child = any(field.related_model is parent for field in model._meta.concrete_fields)
            if is_child and model not in (*found, SearchEntry):
                found.append(model)
    return found


def _inserts(model: type[Model], last_keys: dict[type[Model], int], copies: int) -> Iterator[str]:
    fields, table = model._meta.concrete_fields, model._meta.db_table
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_value(field, last_keys) for field in fields)
    is_history = model not in (Customer, Premises, Meter, Account)
    step = last_keys[model] // (_SLICES if is_history else 1) + 1
    for first in range(0, last_keys[model] + 1, step):
        last = min(first + step - 1, last_keys[model])
        yield (
            f"INSERT INTO {table} ({columns}) SELECT {values} "
            f"FROM generate_series(1, {copies - 1}) AS copy, "
            f"LATERAL (SELECT * FROM {table} WHERE id BETWEEN {first} AND {last} "
            "AND copy > 0 ORDER BY id) AS original"
        )


def _value(field: Field, last_keys: dict[type[Model], int]) -> str:
    column, name = f'original."{field.column}"', f"{field.model.__name__}.{field.name}"
    target = field.model if field.primary_key else field.related_model
    if field is LateCheck._meta.get_field("last_posting"):
        target = Posting
    if isinstance(target, type) and target in last_keys:
        return f"{column} + copy * {last_keys[target]}"
    if name in ("Account.number", "Bill.account_number"):
        return _NUMBER.format(column)
    if name == "Meter.number":
        return f"'M' || {_NUMBER.format(column)}"
    if name == "Read.value":
        # Neighbouring copies must not use the same gas, which the run would price only once.
        return (
            f"{column} + (original.date = '{LAST_READ}')::int * (copy % 5) * {10**QUANTITY_PLACES}"
        )
    if name == "Bill.stored_readings":
        key = f"({column} -> 0 ->> 'key')::int + copy * {last_keys[Meter]}"
        return f"jsonb_set({column}, '{{0,key}}', to_jsonb({key}))"
    if isinstance(field, CharField) and (field.unique or name == "Instalment.series"):
        return f"left(copy || '-' || {column}, {field.max_length})"
    return column


def _name_the_copies() -> None:
    keys = Account.objects.values_list("number", "customer", "premises")
    for batch in batches(keys.iterator(), 20_000):
        people = [(person(int(number)), customer, premises) for number, customer, premises in batch]
        details = [(each.name, each.phone, each.email, key) for each, key, _ in people]
        update_rows(Customer, ("name", "phone", "email"), details)
        update_rows(Premises, ("address",), [(each.address, key) for each, _, key in people])
