"""Cheap ways to read a column, for the thousands of rows behind each update and each board."""

from typing import Any

from django.db import models
from pydantic_core import from_json


class Seconds(models.Func):
    """A time as Unix seconds, which spares making a datetime."""

    template = "FLOOR(DATE_PART('epoch', %(expressions)s))::bigint"
    output_field = models.BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "CAST(strftime('%%%%s', %(expressions)s) AS integer)"
        return self.as_sql(compiler, connection, template=template, **extra)


class _FastJSONField(models.JSONField):
    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Any:
        return value and from_json(value)


class Parsed(models.Func):
    """A JSON field's list or object, parsed several times as fast as the field does it."""

    template = "%(expressions)s"
    output_field = _FastJSONField()


# Only programs written against release 1 use the two functions below. Use `read_rows` instead.


def in_seconds(**fields: str) -> dict[str, Seconds]:
    """Return annotations that give each of these datetime fields under a new name."""
    return {name: Seconds(field) for name, field in fields.items()}


def rows_of(records: models.QuerySet[Any], *fields: str, **columns: models.Func) -> Any:
    """Return a queryset of named rows, with these fields and then these columns."""
    return records.annotate(**columns).values_list(*fields, *columns, named=True)
