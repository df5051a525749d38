"""A backup is one SQLite file, whichever database it came from or goes back to."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS as LIVE
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import DateTimeField, Field, Model

from airports.models import Airport, User

BATCH = 2000
# Values of these fields are copied between databases with no conversion.
_PLAIN_FIELDS = ("AutoField", "BooleanField", "CharField", "IntegerField", "TextField")

_FILE = "backup"


class BackupRefused(Exception):
    pass


def back_up(path: Path) -> None:
    """Write the database as it stood at one moment, without holding up the live service."""
    if path.exists():
        raise BackupRefused(f"{path} exists already. Give a new name.")
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft, live = Path(folder) / "draft", connections[LIVE]
        draft.touch(0o600)
        if live.vendor == "sqlite":
            _snapshot(Path(live.settings_dict["NAME"]), draft)
        else:
            with _opened(draft), transaction.atomic(LIVE):
                live.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                _copy(LIVE, _FILE)
        draft.rename(path)


def restore(path: Path) -> None:
    """Fill an empty install from a backup or an embedded database, of this release or before."""
    if Airport.objects.exists() or User.objects.exists():
        raise BackupRefused("This database is in use. Restore only into an empty one.")
    if not path.is_file():
        raise BackupRefused(f"There is no file {path}.")
    with tempfile.TemporaryDirectory() as folder:
        # Migrate a copy, so that the backup itself does not change.
        copy = Path(folder) / "copy"
        try:
            _snapshot(path, copy)
            with closing(sqlite3.connect(copy)) as database:
                database.execute("SELECT 1 FROM airports_airport")
        except sqlite3.DatabaseError as error:
            raise BackupRefused(f"{path} is not a whole EscortOps backup: {error}.") from None
        with _opened(copy):
            _copy(_FILE, LIVE)


def _snapshot(source: Path, target: Path) -> None:
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)
        new.execute("PRAGMA journal_mode=DELETE")


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    """Make a file the database `_FILE`, with this release's tables."""
    file = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path)}
    connections.settings[_FILE] = connections.configure_settings({LIVE: file})[LIVE]
    try:
        loader = MigrationExecutor(connections[_FILE]).loader
        if loader.applied_migrations.keys() - loader.disk_migrations.keys():
            raise BackupRefused("This backup is from a later release. Upgrade EscortOps first.")
        call_command("migrate", database=_FILE, verbosity=0)
        yield
    finally:
        connections[_FILE].close()
        del connections[_FILE], connections.settings[_FILE]


def _copy(source: str, target: str) -> None:
    """Replace every table, all or nothing."""
    models = [m for m in apps.get_models(include_auto_created=True) if not m._meta.proxy]
    database = connections[target]
    # Foreign keys are checked once, at the end. SQLite would search for children at every row.
    with database.constraint_checks_disabled(), transaction.atomic(target):
        for model in models:
            _copy_table(model, source, target)
        database.check_constraints()
        with database.cursor() as cursor:
            for statement in database.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


def _copy_table(model: type[Model], source: str, target: str) -> None:
    """Copy plain rows: making a model of each, and SQL of each model, takes most of the time."""
    database, fields = connections[target], model._meta.concrete_fields
    table = database.ops.quote_name(model._meta.db_table)
    columns = ", ".join(database.ops.quote_name(str(field.column)) for field in fields)
    insert = f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    to_convert = [
        (position, _converter(field, target))
        for position, field in enumerate(fields)
        if not getattr(field, "target_field", field).get_internal_type().endswith(_PLAIN_FIELDS)
    ]
    stored = model._base_manager.using(source).order_by()
    rows = stored.values_list(*(field.attname for field in fields)).iterator(BATCH)
    with database.cursor() as cursor:
        cursor.execute(f"DELETE FROM {table}")
        while batch := list(map(list, islice(rows, BATCH))):
            for row in batch:
                for position, convert in to_convert:
                    if row[position] is not None:
                        row[position] = convert(row[position])
            cursor.executemany(insert, batch)


def _converter(field: Field, target: str) -> Callable[[Any], Any]:
    database = connections[target]
    if isinstance(field, DateTimeField) and database.vendor == "sqlite":
        # Gives the same text as Django's conversion, which would take half of a backup's time.
        return lambda time: time.astimezone(UTC).isoformat(" ").removesuffix("+00:00")
    return partial(field.get_db_prep_save, connection=database)
