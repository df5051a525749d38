from typing import Any

from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest

from airports import models
from airports.layouts.saving import save_corridor, save_place
from airports.models import User
from airports.setup.forms import AirportForm
from airports.setup.services import change_airport, save_service_code
from airports.web.admin import (
    BY_AIRPORT,
    EditableAdmin,
    RecordAdmin,
    airports_run_by,
    register_history,
)

# Rights come from roles alone.
admin.site.unregister(Group)


@admin.register(models.Airport)
class AirportAdmin(EditableAdmin):
    airport_field = "pk"
    form = AirportForm
    list_display = ["code", "name", "timezone", "standard", "dispatching"]
    editable = (
        *("name", "timezone", "walking_speed", "loaded_pace", "arrival_handling_seconds"),
        *("departure_handling_seconds", "connection_handling_seconds", "boarding_handling_seconds"),
        *("boarding_lead_minutes", "stay_until_boarding", "prebooked_hours", "cost_profile"),
        *("standard", "accept_seconds", "silence_seconds", "retention_days", "dispatching"),
    )

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        change_airport(record, by=by, **values)


@admin.register(User)
class UserAdmin(RecordAdmin):
    list_display = ("username", "first_name", "last_name", "is_active", "last_login")
    fields = (*list_display, "is_superuser", "date_joined")
    search_fields = ["username", "first_name", "last_name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        colleagues = models.Membership.objects.filter(airport__in=airports_run_by(request))
        return User.objects.filter(pk__in=colleagues.values("user")).order_by("username")


@admin.register(models.Membership)
class MembershipAdmin(RecordAdmin):
    list_display = ["user", "airport", "role", "active"]
    list_filter = [BY_AIRPORT, "role"]


@admin.register(models.ApiToken)
class ApiTokenAdmin(RecordAdmin):
    list_display = fields = ("name", "airport", "user", "scope", "created_at", "revoked_at")


@admin.register(models.ServiceCode)
class ServiceCodeAdmin(EditableAdmin):
    list_display = ["code", "airport", "meaning", "escorts"]
    list_filter = [BY_AIRPORT]
    editable = (
        "meaning",
        "escorts",
        "needs_chair",
        "needs_boarding",
        "not_left_alone",
        "mobility",
        "transfer_only",
    )

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        save_service_code(record, by=by, **values)


@admin.register(models.Place)
class PlaceAdmin(EditableAdmin):
    list_display = ["code", "airport", "kind", "name", "retired"]
    list_filter = [BY_AIRPORT, "kind"]
    search_fields = ["code", "name"]
    editable = ("code", "name", "kind", "x", "y", "level")

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        save_place(record.airport, record, **values)


@admin.register(models.Corridor)
class CorridorAdmin(EditableAdmin):
    list_display = ["origin", "destination", "airport", "seconds", "one_way", "closed"]
    list_filter = [BY_AIRPORT, "kind", "closed"]
    editable = ("seconds", "one_way", "kind", "closed", "estimated")

    def change(self, record: Any, by: User, values: dict[str, Any]) -> None:
        save_corridor(record.airport, record, **values)


admin.site.register(
    [models.FloorPlan, models.MapOrigin, models.VehicleKind, models.Vehicle], RecordAdmin
)
register_history(models.Airport, "id")
for model in (
    models.Membership,
    models.ServiceCode,
    models.Place,
    models.Corridor,
    models.Flight,
    models.VehicleKind,
    models.Vehicle,
):
    register_history(model)
