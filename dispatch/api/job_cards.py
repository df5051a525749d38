"""Jobs and trips as one escort is shown them: their own leg, on foot or in their vehicle."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from airports.models import ServiceCode, Vehicle
from airports.queries.needs import needs_of
from airports.queries.terminal import Terminal
from airports.rules.transport import Mode
from dispatch.models import Assignment, Job
from dispatch.queries.trips import shown_stops
from dispatch.rules.trips import TripPosition
from dispatch.services.step_order import steps_now

_AS_STORED = (
    *("id", "version", "kind", "state", "gate_unknown", "due_at", "priority", "handed_over_at"),
    *("mobility", "companions", "fetch_at"),
)


@dataclass(frozen=True)
class JobCards:
    terminal: Terminal
    mode: Mode
    book: Mapping[str, ServiceCode]

    def card(self, job: Job, from_place_id: int, leave_at: datetime) -> dict[str, Any]:
        """Return the data for `CardSerializer`."""
        passenger = job.passenger
        route_to, seconds_to = self.way(from_place_id, job.origin_id)
        route_with, seconds_with = self.way(job.last_place_id or job.origin_id, job.leg_end_id)
        return {
            "job": self._leg(job),
            "passenger": self._passenger(job),
            "needs_chair": needs_of(passenger.codes, self.book).chair,
            "inbound": passenger.inbound,
            "outbound": passenger.outbound,
            "leave_at": leave_at,
            "route_to_passenger": route_to,
            "route_with_passenger": route_with,
            "seconds_to_passenger": seconds_to,
            "seconds_with_passenger": seconds_with and round(self.mode.loaded_pace * seconds_with),
        }

    def trip(
        self, held: list[Assignment], vehicle: Vehicle | None, start: TripPosition, now: datetime
    ) -> dict[str, Any] | None:
        """Return the data for `MyTripSerializer`. `start` is where the escort is."""
        if (trip := held[0].trip) is None:
            return None
        stops, here = [], self.terminal.places[start.place].pk
        for stop in shown_stops(trip, held, self.mode, self.terminal, now, start):
            stops.append(stop._asdict() | {"route": self.way(here, stop.place.pk)[0]})
            here = stop.place.pk
        return {
            "id": trip.pk,
            "vehicle": vehicle,
            "seats_left": trip.most_people - trip.people,
            "chairs_left": min(trip.most_chairs - trip.chairs, trip.most_people - trip.people),
            "passengers": [self._rider(each, now) for each in held],
            "stops": stops,
        }

    def way(self, origin_id: int, destination_id: int) -> tuple[list[int], int | None]:
        """Return the ids of the places passed, and the seconds with nobody aboard."""
        ends = self.terminal.position[origin_id], self.terminal.position[destination_id]
        route = [self.terminal.places[step].pk for step in self.mode.ways.route(*ends)]
        return route, self.mode.ways.between(*ends) if route else None

    def _rider(self, held: Assignment, now: datetime) -> dict[str, Any]:
        return {
            "assignment": held.pk,
            "state": held.state,
            "steps": steps_now(held, now),
            "job": self._leg(held.job),
            "passenger": self._passenger(held.job),
        }

    def _leg(self, job: Job) -> dict[str, Any]:
        """Show the leg as if it were the job, which is all that a phone of release 1 knows."""
        place, driven = self.terminal.place, self.mode.is_driven
        return {name: getattr(job, name) for name in _AS_STORED} | {
            "origin": place(job.origin_id),
            "destination": place(job.leg_end_id),
            "onward_to": place(job.destination_id) if job.via_id else None,
            "ready_at": job.fetch_at or job.ready_at,
            "stay": job.stay and not (job.via_id or driven),
            "escorts_needed": job.escorts_for(driven=driven),
        }

    def _passenger(self, job: Job) -> dict[str, Any]:
        passenger = job.passenger
        return {
            "name": passenger.name,
            "seat": passenger.seat,
            "notes": passenger.notes,
            "codes": passenger.codes,
            "needs": needs_of(passenger.codes, self.book).meanings,
            "attendance_waived": passenger.attendance_waived,
        }
