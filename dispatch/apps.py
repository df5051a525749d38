"""What `dispatch` does when `airports` signals a change, and after a commit.

Each receiver imports its services when it is called, so that a command starts without them.
"""

from typing import TYPE_CHECKING, Any

from django.apps import AppConfig

from airports.core.signals import layout_changed, settings_changed, vehicle_changed, zone_renamed

if TYPE_CHECKING:
    from airports.layouts.saving import LayoutChange
    from airports.models import Airport, User, Vehicle
    from airports.transactions.changes import AirportChanged
    from dispatch.services.events import EventsRecorded


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        from airports.transactions.changes import AirportChanged
        from airports.transactions.publisher import listen
        from dispatch.services.events import EventsRecorded

        layout_changed.connect(on_layout_changed)
        settings_changed.connect(on_settings_changed)
        vehicle_changed.connect(on_vehicle_changed)
        zone_renamed.connect(on_zone_renamed)
        listen(AirportChanged, replan)
        listen(EventsRecorded, push_to_phones)


def on_layout_changed(change: "LayoutChange", **kwargs: Any) -> list[str]:
    from dispatch.intake.services import flights
    from dispatch.services import layout

    return layout.apply_layout_change(change) + flights.rematch_gates(change)


def on_settings_changed(airport: "Airport", by: "User | None", **kwargs: Any) -> None:
    from dispatch.services import itinerary_batches, set_downs

    itinerary_batches.apply_for_everyone(airport, by)
    set_downs.follow_layout(airport)


def on_vehicle_changed(vehicle: "Vehicle", **kwargs: Any) -> None:
    from dispatch.services import shift_vehicles, vehicles

    vehicles.refuse_change_while_out(vehicle)
    shift_vehicles.check_shifts_of(vehicle)


def on_zone_renamed(airport: "Airport", old: str, new: str, **kwargs: Any) -> None:
    from dispatch.services import shift_vehicles

    shift_vehicles.rename_zone(airport, old, new)


def replan(change: "AirportChanged") -> None:
    from airports.transactions import background

    if change.urgent and change.airport.dispatching:
        background.enqueue("dispatch.tasks.update_plan", change.airport.pk, change.revision)


def push_to_phones(recorded: "EventsRecorded") -> None:
    from dispatch.phone import news

    news.tell_of_events(recorded.events)
