from typing import Any

from django.contrib import admin

from airports.models import Flight, User
from airports.web.admin import BY_AIRPORT, EditableAdmin, RecordAdmin, register_history
from dispatch import models
from dispatch.intake.services import flights
from dispatch.roster.services import people, roster


# Here and not with its model, because a change of flight moves jobs.
@admin.register(Flight)
class FlightAdmin(EditableAdmin):
    list_display = ["number", "airport", "direction", "scheduled_at", "gate_text", "status"]
    list_filter = [BY_AIRPORT, "direction", "status"]
    ordering = ["-scheduled_at"]
    search_fields = ["number"]
    editable = ("other_airport", "status", "estimated_at", "actual_at", "gate_text")

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        flights.change(record, by, **values)


@admin.register(models.Escort)
class EscortAdmin(EditableAdmin):
    list_display = ["name", "airport", "staff_number", "skills", "active"]
    list_filter = [BY_AIRPORT, "active"]
    search_fields = ["name", "staff_number"]
    editable = ("name", "staff_number", "active")

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        people.change_escort(record, by=by, **values)


@admin.register(models.Shift)
class ShiftAdmin(EditableAdmin):
    list_display = ["starts_at", "ends_at", "escort", "airport", "absent"]
    list_filter = [BY_AIRPORT, "absent"]
    list_select_related = ["escort", "airport"]
    ordering = ["-starts_at"]
    editable = ("starts_at", "ends_at")

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        roster.change_shift(record, **values)


@admin.register(models.Break)
class BreakAdmin(RecordAdmin):
    airport_field = "shift__airport"
    list_display = ["shift", "earliest", "latest", "seconds", "started_at"]
    list_select_related = ["shift__escort"]
    ordering = ["-id"]


def _show(model: Any, *columns: str, by: tuple[str, ...] = (), **options: Any) -> None:
    related = [name for name in columns if model._meta.get_field(name).is_relation]
    admin.site.register(
        model,
        RecordAdmin,
        list_display=["pk", "airport", *columns],
        list_filter=[BY_AIRPORT, *by],
        list_select_related=["airport", *related],
        ordering=["-pk"],
        **options,
    )


_show(models.Passenger, "name", "inbound", "outbound", "state", by=("state", "source"))
_show(models.Job, "kind", "state", "origin", "destination", "ready_at", by=("state", "kind"))
_show(models.Assignment, "job", "escort", "state", "offered_at", by=("state",))
_show(models.Trip, "escort", "vehicle", "people", "started_at", "ended_at")
_show(models.Directive, "job", "escort", "kind")
_show(models.Presence, "escort", "signed_in_at", "signed_out_at", "place", "away")
_show(models.Event, "kind", "at", "actor", "job", "escort", by=("kind",))
_show(models.Alert, "kind", "job", "escort", "raised_at", "cleared_at", by=("kind",))
_show(models.Message, "kind", "state", "flight_number", "received_at", by=("kind", "state"))
_show(models.ShiftTemplate, "start", "end")
_show(models.FlowState, "serial", "updated_at", "update_seconds", exclude=["timelines"])
register_history(models.Escort)
register_history(models.Shift)
