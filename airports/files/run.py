"""Previewing and applying an import: the one path that pages, commands and the API share."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError

from airports.core.errors import Conflict
from airports.files import limits
from airports.files.columns import signature
from airports.files.importer import Importer, ImportResult
from airports.files.problems import FileRefused, Unanswered
from airports.files.reading import Reading
from airports.transactions.after_commit import own_transaction


def preview(importer: Importer[Any], reading: Reading) -> Any:
    """Fill in the reading and return what would be saved. Nothing is written."""
    parsed = None
    known = reading.airport.column_mappings.filter(kind=importer.kind)
    reading.remembered = dict(known.values_list("signature", "mapping"))
    try:
        limits.check_bytes(len(reading.content))
        parsed = importer.read(reading)
    except FileRefused as refusal:
        reading.errors.append(refusal.problem)
    except Unanswered:
        pass
    reading.errors.sort(key=lambda problem: problem.line or 0)
    return parsed


def apply(importer: Importer[Any], reading: Reading) -> ImportResult | None:
    """Save all of a file, or save none of it and return None: the reading then says why."""
    return save(importer, reading, preview(importer, reading))


def save(
    importer: Importer[Any],
    reading: Reading,
    parsed: Any,
    *,
    then: Callable[[ImportResult], None] | None = None,
) -> ImportResult | None:
    """Finish what `preview` began, and remember the columns that the user chose.

    `then` is called in the same transaction, which it can undo by raising `Conflict`.
    """
    if not reading.ready:
        return None
    try:
        prepared = importer.prepare(reading, parsed)
        with own_transaction():
            _remember_mapping(importer, reading)
            outcome = importer.apply(reading, prepared)
            if then:
                then(outcome)
            return outcome
    except FileRefused as refusal:
        reading.errors.append(refusal.problem)
    except Conflict as conflict:
        reading.error(conflict.message)
    except ValidationError as error:
        reading.error(" ".join(error.messages))
    return None


def _remember_mapping(importer: Importer[Any], reading: Reading) -> None:
    if reading.table and reading.mapping:
        key = signature(reading.table.header.cells)
        mapping = {**reading.remembered.get(key, {}), **reading.mapping}
        reading.airport.column_mappings.update_or_create(
            kind=importer.kind, signature=key, defaults={"mapping": mapping}
        )
