"""What `dispatch` does when `airports` signals a change.

Each receiver imports its services when it is called, so that a command starts without them.
"""

from typing import TYPE_CHECKING, Any

from django.apps import AppConfig

from airports.core.signals import layout_changed, settings_changed

if TYPE_CHECKING:
    from airports.layouts.saving import LayoutChange
    from airports.models import Airport, User


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        layout_changed.connect(on_layout_changed)
        settings_changed.connect(on_settings_changed)


def on_layout_changed(change: "LayoutChange", **kwargs: Any) -> list[str]:
    from dispatch.intake.services import flights
    from dispatch.services import layout

    return layout.follow_layout(change) + flights.follow_layout(change)


def on_settings_changed(airport: "Airport", by: "User | None", **kwargs: Any) -> None:
    from dispatch.services import journeys

    journeys.follow_everyone(airport, by)
