"""Repeat 0011, which reads only the default database, on a backup that is being restored."""

from importlib import import_module
from types import SimpleNamespace
from typing import Any

from django.db import migrations


def open_trips(apps: Any, schema_editor: Any) -> None:
    def get_model(app: str, name: str) -> SimpleNamespace:
        records = apps.get_model(app, name).objects.using(schema_editor.connection.alias)
        return SimpleNamespace(objects=records)

    earlier = import_module("dispatch.migrations.0011_trips_for_open_assignments")
    earlier.open_trips(SimpleNamespace(get_model=get_model), schema_editor)


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0011_trips_for_open_assignments")]

    operations = [migrations.RunPython(open_trips, migrations.RunPython.noop)]
