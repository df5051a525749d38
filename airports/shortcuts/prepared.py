"""Queries that are turned into SQL once, for the calls that hundreds of phones make.

The ORM takes longer to build a small query than the database takes to answer it.
"""

from collections.abc import Callable
from copy import copy
from datetime import datetime
from functools import cached_property
from inspect import signature
from typing import Any, Generic, TypeVar

from django.db import connections, models
from django.db.models.sql.compiler import SQLCompiler

Row = TypeVar("Row")
Argument = int | str | datetime


class Slot(models.Expression):
    """Stands for an argument while the query is built."""

    def __init__(self, position: int) -> None:
        super().__init__(output_field=models.Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class Prepared(Generic[Row]):
    """Decorates a function that returns a queryset. Calling it then returns the queryset's rows.

    The function runs only once, so it may do nothing with its arguments but filter by them.
    They reach the database unchecked: pass ids, strings or aware times.
    """

    def __init__(self, build: Callable[..., models.QuerySet[Any, Row]]) -> None:
        self._build = build

    def __call__(self, *arguments: Argument) -> list[Row]:
        template, compiled, sql, slots = self._compiled
        connection = connections[template.db]
        adapt = connection.ops.adapt_datetimefield_value
        given = [adapt(each) if isinstance(each, datetime) else each for each in arguments]
        values = [given[each.position] if isinstance(each, Slot) else each for each in slots]
        # Copies, because threads share the template and each has a connection of its own.
        queryset, compiler = template.all(), copy(compiled)
        vars(compiler).update(connection=connection, as_sql=lambda: (sql, values))
        vars(queryset.query).update(get_compiler=lambda *args, **kwargs: compiler)
        return list(queryset)

    def first(self, *arguments: Argument) -> Row | None:
        """Return the row of a query that finds at most one."""
        return next(iter(self(*arguments)), None)

    @cached_property
    def _compiled(self) -> tuple[models.QuerySet[Any, Row], SQLCompiler, str, Any]:
        template = self._build(*map(Slot, range(len(signature(self._build).parameters))))
        compiler = template.all().query.get_compiler(template.db)
        sql, slots = compiler.as_sql()
        return template, compiler, sql, slots
