"""Jobs and trips as one escort is shown them: their own leg, on foot or in their vehicle."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from airports.models import ServiceCode
from airports.queries.needs import needs_of
from airports.queries.terminal import Terminal
from airports.rules.transport import Mode, Transport
from airports.rules.walking import UNREACHABLE
from dispatch.models import Assignment, Job, Trip
from dispatch.queries.trips import shown_stops
from dispatch.rules.handovers import split_handling
from dispatch.rules.times import Rules
from dispatch.rules.trips import TripPosition

_AS_STORED = (
    *("id", "version", "kind", "state", "gate_unknown", "due_at", "priority", "handed_over_at"),
    *("mobility", "companions", "fetch_at"),
)


@dataclass(frozen=True)
class JobCards:
    terminal: Terminal
    transport: Transport | None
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
            "needs_chair": needs_of(passenger.codes, self.book).chair and not self.mode.is_driven,
            "inbound": passenger.inbound,
            "outbound": passenger.outbound,
            "leave_at": leave_at,
            "route_to_passenger": route_to,
            "route_with_passenger": route_with,
            "seconds_to_passenger": seconds_to,
            "seconds_with_passenger": self._loaded(seconds_with),
        }

    def stops(
        self, trip: Trip, held: list[Assignment], start: TripPosition, now: datetime
    ) -> Iterator[dict[str, Any]]:
        """Yield the data for `MyStopSerializer`. `start` is where the escort is."""
        here = self.terminal.places[start.place].pk
        aboard = sum(each.state == Assignment.State.SERVING for each in held)
        for stop in shown_stops(trip, held, self.mode, self.terminal, now, start):
            route, seconds = self.way(here, stop.place.pk)
            seconds = self._loaded(seconds) if aboard else seconds
            yield stop._asdict() | {"route": route, "seconds": seconds}
            here = stop.place.pk
            aboard += len(stop.getting_on) - len(stop.getting_off)

    def way(self, origin_id: int, destination_id: int) -> tuple[list[int], int | None]:
        """Return the ids of the places passed, and the seconds with nobody aboard."""
        ends = self.terminal.position[origin_id], self.terminal.position[destination_id]
        route = [self.terminal.places[step].pk for step in self.mode.ways.route(*ends)]
        return route, self.mode.ways.between(*ends) if route else None

    def _loaded(self, seconds: int | None) -> int | None:
        return seconds and round(self.mode.loaded_pace * seconds)

    def _leg(self, job: Job) -> dict[str, Any]:
        """Show the leg as if it were the job, which is all that a phone of release 1 knows."""
        place, driven = self.terminal.place, self.mode.is_driven
        return {name: getattr(job, name) for name in _AS_STORED} | {
            "origin": place(job.origin_id),
            "destination": place(job.leg_end_id),
            "onward_to": place(job.destination_id) if job.via_id else None,
            "be_there_by": self._be_there_by(job),
            "ready_at": job.fetch_at or job.ready_at,
            "stay": job.stay and not (job.via_id or driven),
            "escorts_needed": job.escorts_for(driven=driven),
        }

    def _be_there_by(self, job: Job) -> datetime | None:
        """Return when the leg must end, for the passenger to be at the gate in time to board."""
        if job.due_at is None:
            return None
        seconds = Rules().preboard_seconds if job.passenger.outbound_id else 0
        if job.via_id and self.transport:
            ends = self.terminal.position[job.via_id], self.terminal.position[job.destination_id]
            if (onward := self.transport.direct.between(*ends)) < UNREACHABLE:
                _, handling = split_handling(job.handling_seconds, is_first=job.handling_first)
                seconds += onward + handling
        return job.due_at - timedelta(seconds=seconds)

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
