"""Which job a passenger's journey calls for next. Nothing here writes."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.models import Airport, Flight, Place, ServiceCode
from airports.queries.departures import departure_of
from airports.queries.needs import needs_of
from airports.queries.terminal import terminal_of
from dispatch.models import Job, Passenger

# Until a booked passenger turns up, they are expected this long before their flight.
USUAL_CHECK_IN = timedelta(hours=2)
# Where to meet or leave a passenger if the layout lacks a desk or a baggage hall, best first.
LANDSIDE = (Place.Kind.KERB, Place.Kind.DESK, Place.Kind.SECURITY)

Leg = dict[str, Any]


class Gate(NamedTuple):
    place_id: int
    time: datetime
    unknown: bool = False


def notice_runs_to(airport: Airport, flight: Flight) -> datetime:
    """Return the flight's published departure. An arrival's is estimated, with no query."""
    return departure_of(airport, flight).at


class Journey:
    """`taken_to` is the place to which a passenger who has been met was, or is being, taken."""

    def __init__(
        self,
        airport: Airport,
        passenger: Passenger,
        book: Mapping[str, ServiceCode],
        taken_to: int | None = None,
    ) -> None:
        self.taken_to = taken_to
        self.airport = airport
        self.passenger = passenger
        self.terminal = terminal_of(airport)
        self.needs = needs_of(passenger.codes, book)

    def first_leg(self, origin_id: int | None = None) -> Leg | None:
        """Return the job that meets the passenger, or None if their flight is off."""
        passenger, inbound = self.passenger, self.passenger.comes_in_on
        if (flight := inbound or passenger.outbound) and not flight.operates:
            return None
        gate_in = self._gate_of(inbound) if inbound else None
        gate_out = self.departure_gate()
        origin_id = origin_id or passenger.origin_id or (gate_in and gate_in.place_id)
        if gate_out:
            destination_id = gate_out.place_id
            origin_id = origin_id or self._desk_for(gate_out)
        else:
            assert origin_id
            destination_id = self._way_out(origin_id)

        from_gate = gate_in or (not passenger.outbound and self._is_gate(origin_id))
        if gate_out or (not inbound and self._is_gate(destination_id)):
            kind = Job.Kind.CONNECTION if from_gate else Job.Kind.DEPARTURE
        else:
            kind = Job.Kind.ARRIVAL if from_gate else Job.Kind.MOVE
        leg = self._leg(kind, origin_id, destination_id, gate_out, flight)
        leg["gate_unknown"] |= bool(gate_in and gate_in.unknown)
        if ready_at := gate_in.time if gate_in else passenger.present_at:
            return leg | {"ready_at": ready_at}
        assert gate_out
        return leg | {"state": Job.State.EXPECTED, "ready_at": gate_out.time - USUAL_CHECK_IN}

    def leg_called_off(self, flight: Flight) -> Leg:
        """Return the job that a passenger who is here would have had, but for a cancellation."""
        gate = self._gate_of(flight)
        origin_id = self.passenger.origin_id or self._desk_for(gate)
        leg = self._leg(Job.Kind.DEPARTURE, origin_id, gate.place_id, gate, flight)
        return leg | {"ready_at": clock.now()}

    def leg_after(self, done: Job, since: datetime) -> Leg | None:
        """Return the job for one whom `done` left at a gate. No boarding waits before `since`."""
        gate, flight = self.departure_gate(), self.passenger.outbound
        here = done.destination_id
        if self.passenger.is_leaving:
            leg = self._leg(Job.Kind.MOVE, here, self._way_out(here), None, flight)
            return leg | {"ready_at": clock.now()}
        if gate is None:
            # With no flight to catch, they still need help only if they were left at another place.
            goal = None if flight else self.passenger.destination_id
            if goal in (None, here):
                return None
            return self._leg(Job.Kind.MOVE, here, goal, None, None) | {"ready_at": clock.now()}
        # Nobody is moved on a guess.
        if here != gate.place_id and not gate.unknown:
            return self._leg(Job.Kind.MOVE, here, gate.place_id, gate, flight) | {
                "ready_at": clock.now()
            }
        leg = self._leg(Job.Kind.BOARDING, here, here, gate, flight)
        if leg["stay"]:
            return leg | {"ready_at": since}
        if self.needs.boarding:
            opens_at = gate.time - timedelta(minutes=self.airport.boarding_lead_minutes)
            return leg | {"ready_at": max(opens_at, since)}
        return None

    def leg_under_way(self, job: Job) -> Leg | None:
        """Return where a move or a boarding that has begun must now lead."""
        if (gate := self.departure_gate()) is None:
            goal = None if self.passenger.outbound else self.passenger.destination_id
            return self._leg(Job.Kind(job.kind), job.origin_id, goal, None, None) if goal else None
        towards = job.destination_id if gate.unknown else gate.place_id
        return self._leg(Job.Kind(job.kind), job.origin_id, towards, gate, self.passenger.outbound)

    def leg_turned_back(self, job: Job) -> Leg:
        """Return where a job that has begun leads once the flight is on another day."""
        kind = Job.Kind.MOVE if job.kind == Job.Kind.BOARDING else Job.Kind(job.kind)
        return self._leg(kind, job.origin_id, self._way_out(job.origin_id), None, job.flight)

    def departure_gate(self) -> Gate | None:
        passenger = self.passenger
        if passenger.is_leaving:
            return None
        if flight := passenger.outbound:
            if not flight.operates:
                return None
            gate = self._gate_of(flight)
            # Once the flight has left, news of its gate moves nobody.
            if flight.actual_at and self.taken_to:
                return gate._replace(place_id=self.taken_to)
            return gate
        if (
            passenger.due_at
            and passenger.destination_id
            and self._is_gate(passenger.destination_id)
        ):
            return Gate(passenger.destination_id, passenger.due_at)
        return None

    def _leg(
        self,
        kind: Job.Kind,
        origin_id: int,
        destination_id: int,
        gate_out: Gate | None,
        flight: Flight | None,
    ) -> Leg:
        airport, passenger = self.airport, self.passenger
        attended = self.needs.not_left_alone or airport.stay_until_boarding
        notice = timedelta(hours=airport.prebooked_hours)
        first_flight = passenger.comes_in_on or passenger.outbound
        return {
            "kind": kind,
            "state": Job.State.WAITING,
            "flight_id": flight and flight.pk,
            "origin_id": origin_id,
            "destination_id": destination_id,
            "gate_unknown": bool(gate_out and gate_out.unknown),
            "due_at": gate_out.time if gate_out else passenger.due_at,
            "handling_seconds": getattr(airport, f"{kind}_handling_seconds", 0),
            "stay": bool(gate_out and attended and not passenger.attendance_waived),
            "prebooked": bool(
                first_flight
                and passenger.notified_at <= notice_runs_to(airport, first_flight) - notice
            ),
            "escorts_needed": self.needs.escorts,
            "skills": self.needs.skills,
        }

    def _gate_of(self, flight: Flight) -> Gate:
        if flight.gate_id:
            return Gate(flight.gate_id, flight.best_time)
        if stand_in := self.terminal.central_gate:
            return Gate(stand_in.pk, flight.best_time, unknown=True)
        raise ValidationError(_("This airport has no layout yet, so no job can be planned."))

    def _is_gate(self, place_id: int) -> bool:
        return self.terminal.place(place_id).kind == Place.Kind.GATE

    def _way_out(self, origin_id: int) -> int:
        # Beside a departing flight, a destination is only left over from an earlier request.
        given = None if self.passenger.is_leaving else self.passenger.destination_id
        return given or self._nearest(origin_id, Place.Kind.BAGGAGE)

    def _desk_for(self, gate: Gate) -> int:
        return self._nearest(gate.place_id, Place.Kind.DESK, inwards=True)

    def _nearest(self, gate_id: int, kind: str, *, inwards: bool = False) -> int:
        """Return the place of this kind nearest to a gate, or the best that the layout has."""
        seconds = self.terminal.seconds
        choices = self.terminal.of_kind(kind, *LANDSIDE)
        return min(
            (place.pk for place in choices),
            key=lambda pk: seconds(pk, gate_id) if inwards else seconds(gate_id, pk),
            default=gate_id,
        )
