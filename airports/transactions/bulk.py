"""Writing thousands of rows while others wait.

`bulk_create` and `bulk_update` spend far longer building SQL than the database spends on it.
Here the values are converted first, which can be done before any lock is taken.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.db import connection, connections, models
from django.utils import timezone

IDS_PER_STATEMENT = 900

Row = tuple[Any, ...]
Item = TypeVar("Item")


def in_parts(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    """Cut a list into parts that are short enough for one statement."""
    for start in range(0, len(items), IDS_PER_STATEMENT):
        yield items[start : start + IDS_PER_STATEMENT]


def rows_to_insert(records: Iterable[models.Model]) -> list[Row]:
    """Return the values of new records, all of one model, as `insert` takes them."""
    records = list(records)
    return _values(records, _own_fields(type(records[0]))) if records else []


def insert(model: type[models.Model], rows: Sequence[Row]) -> None:
    """Add rows. Their ids are not read back."""
    fields = _own_fields(model)
    columns, marks = ", ".join(map(_column, fields)), ", ".join(["%s"] * len(fields))
    _run(f"INSERT INTO {_table(model)} ({columns}) VALUES ({marks})", rows)


def update(records: Sequence[models.Model], names: Collection[str]) -> None:
    """Save these fields of stored records, all of one model."""
    if records:
        model = type(records[0])
        fields = [f for f in _own_fields(model) if f.name in names or f.attname in names]
        key = model._meta.pk
        settings = ", ".join(f"{_column(field)} = %s" for field in fields)
        rows = _values(records, [*fields, key])
        _run(f"UPDATE {_table(model)} SET {settings} WHERE {_column(key)} = %s", rows)


def add_history(model: Any, ids: Sequence[int], kind: str, by: models.Model | None) -> None:
    """Copy stored rows to the model's history. `kind` is "+" for new ones and "~" for changes."""
    history = model.history.model
    copied = ", ".join(_column(model._meta.get_field(f.name)) for f in history.tracked_fields)
    said: list[Any] = [connection.ops.adapt_datetimefield_value(timezone.now()), kind, by and by.pk]
    for some in in_parts(ids):
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {_table(history)}"
                f" ({copied}, history_date, history_type, history_user_id)"
                f" SELECT {copied}, %s, %s, %s FROM {_table(model)}"
                f" WHERE id IN ({', '.join(['%s'] * len(some))})",
                [*said, *some],
            )


def _own_fields(model: type[models.Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]


def _values(records: Sequence[models.Model], fields: list[Any]) -> list[Row]:
    database = connections[connection.alias]
    return [
        tuple(field.get_db_prep_save(getattr(record, field.attname), database) for field in fields)
        for record in records
    ]


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _column(field: Any) -> str:
    return connection.ops.quote_name(field.column)


def _run(statement: str, rows: Sequence[Row]) -> None:
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(statement, rows)
