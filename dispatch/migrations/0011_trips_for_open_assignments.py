"""Put each open assignment on a trip of its own.

Apart from the tables' migration, because PostgreSQL cannot alter a table after writing to it.
"""

from typing import Any

from django.db import migrations


def open_trips(apps: Any, schema_editor: Any) -> None:
    assignments, trips = (
        apps.get_model("dispatch", name).objects.using(schema_editor.connection.alias)
        for name in ("Assignment", "Trip")
    )
    held = assignments.filter(ended_at=None, trip=None)
    for assignment in held.select_related("job", "shift__presence"):
        job, presence = assignment.job, assignment.shift.presence
        ready = job.handed_over_at or job.ready_at
        pickup = int((job.estimated_pickup_at or ready).timestamp())
        delivery = job.estimated_delivery_at
        set_down = int(delivery.timestamp()) if delivery else pickup + job.handling_seconds
        stops = [
            [job.pk, job.origin_id, True, int(ready.timestamp()), 0, pickup],
            [job.pk, job.destination_id, False, 0, job.handling_seconds, set_down],
        ]
        place_id, place_at = presence.place_id, presence.place_at
        if assignment.state == "serving":
            # The handling has been counted in `last_place_at`.
            stops = [] if job.delivered_at else [[*stops[1][:4], 0, set_down]]
            place_id = job.destination_id if job.delivered_at else job.last_place_id
            place_at = job.delivered_at or job.last_place_at
        assignment.trip = trips.create(
            airport_id=assignment.airport_id,
            escort_id=assignment.escort_id,
            shift_id=assignment.shift_id,
            people=1,
            chairs=1,
            stops=stops,
            place_id=place_id or job.origin_id,
            place_at=place_at or assignment.offered_at,
            started_at=assignment.offered_at,
        )
        assignment.save(update_fields=["trip"])


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0010_trips")]

    operations = [migrations.RunPython(open_trips, migrations.RunPython.noop)]
