from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0012_overdue_checks")]

    operations = [migrations.RemoveConstraint(model_name="directive", name="one_pin_per_escort")]
