from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def set_mobility(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Give existing airports the mobilities that a new one starts with."""
    stored = apps.get_model("airports", "ServiceCode").objects.using(schema_editor.connection.alias)
    codes = stored.filter(mobility="")
    codes.filter(code="WCHR", needs_chair=True).update(mobility="rides")
    own_chairs = ["WCMP", "WCBD", "WCBW", "WCLB", "WCOB"]
    codes.filter(code__in=own_chairs, needs_chair=False).update(mobility="rides")
    codes.filter(code="STCR").update(mobility="chair")


class Migration(migrations.Migration):
    dependencies = [("airports", "0005_vehicles_lounges_stands_and_zones")]

    operations = [migrations.RunPython(set_mobility, migrations.RunPython.noop)]
