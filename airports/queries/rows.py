"""Read records as typed rows, which is several times faster than making model instances."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from django.db.models import Expression, QuerySet

Columns = Mapping[str, str | Expression]
RowType = TypeVar("RowType", bound=NamedTuple)


def read_rows(row_type: type[RowType], records: QuerySet[Any], columns: Columns) -> list[RowType]:
    """Return one `row_type`, a named tuple, for each record.

    A field is read from its entry in `columns`, or else from the model's field of the same name.
    """
    wanted = (columns.get(name, name) for name in row_type._fields)
    return list(map(row_type._make, records.values_list(*wanted)))
