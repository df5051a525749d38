"""The parts of a snapshot that count only with a transport: modes, zones, loads and trips."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from airports.queries.terminal import Terminal
from airports.rules.transport import ON_FOOT, Mode, Transport
from dispatch.live.queries import HeldJob, JobTransport, OpenTrip, ShiftTransport, WaitingJob
from dispatch.planner import snapshot
from dispatch.rules import times
from dispatch.rules.jobs import is_handling_first
from dispatch.rules.trips import Stop, TripPosition, timed
from dispatch.services import trip_stops
from dispatch.services.modes import Zones


def jobs_with_transport(
    jobs: Iterable[snapshot.Job],
    rows: Mapping[int, WaitingJob],
    extras: Mapping[int, JobTransport],
    away: Mapping[int, list[HeldJob]],
) -> dict[int, snapshot.Job]:
    """Complete the jobs, by id. One that closed between the two reads is left out.

    `away` has the jobs in hand of each shift whose escort is not answering. They get no more.
    """
    completed = {}
    for job in jobs:
        if (extra := extras.get(job.id)) is None:
            continue
        barred = {pk for pk, held in away.items() if all(row.job_id != job.id for row in held)}
        completed[job.id] = job._replace(
            forbidden=job.forbidden | (barred - job.pinned),
            mobility=extra.mobility,
            companions=extra.companions,
            party=extra.party,
            handling_first=is_handling_first(rows[job.id].kind, extra.legs_done),
            deliver_by=extra.deliver_by,
        )
    return completed


@dataclass(frozen=True)
class TransportTables:
    transport: Transport
    terminal: Terminal
    now: int
    # By shift id.
    shifts: Mapping[int, ShiftTransport]
    trips: Mapping[int, OpenTrip]
    # By job id.
    waiting: Mapping[int, snapshot.Job]
    under_way: Mapping[int, snapshot.Job]

    def mode_of(self, shift_id: int) -> Mode:
        row, modes = self.shifts.get(shift_id), self.transport.modes
        return modes.get(row.kind or ON_FOOT, modes[ON_FOOT]) if row else modes[ON_FOOT]

    def complete(self, escort: snapshot.Escort) -> snapshot.Escort:
        """Add an escort's mode, zones and trip."""
        mode = self.mode_of(escort.id)
        if row := self.shifts.get(escort.id):
            of_vehicle = row.vehicle_zones if mode.is_driven else None, row.vehicle_bound
            bound_to, prefers = Zones.of((row.zones, row.bound_to_zones), of_vehicle)
            escort = escort._replace(mode=mode.name, bound_to=bound_to, prefers=prefers)
        trip = self.trips.get(escort.id)
        return self._with_trip(escort, trip, mode) if trip else escort

    def _with_trip(self, escort: snapshot.Escort, trip: OpenTrip, mode: Mode) -> snapshot.Escort:
        # A tap may land between the reads of the trip and of its jobs. What is planned for this
        # escort is then discarded, but the planner must not be given stops that it cannot place.
        to_fetch = {job for job, _, is_pickup, *_ in trip.stops if is_pickup}
        known = (self.waiting.keys() & to_fetch) | (self.under_way.keys() - to_fetch)
        trip = trip._replace(stops=[row for row in trip.stops if row[0] in known])
        aboard = tuple(self.under_way[job] for job, *_ in trip.stops if job not in to_fetch)
        if not aboard:
            start = TripPosition(escort.place, escort.free_at)
            stops = timed(mode, start, trip_stops.stops_of(trip, self.terminal))
            return escort._replace(trip=snapshot.TripInHand(stops)) if stops else escort
        stops, turning, begun = trip_stops.as_of(trip, mode, self.terminal, self.now)
        return escort._replace(
            place=stops[-1].place,
            free_at=self._free_after(stops[-1], mode),
            job=None,
            heading=None,
            trip=snapshot.TripInHand(stops, aboard, turning, begun),
        )

    def _free_after(self, last: Stop, mode: Mode) -> int:
        job, now = self.under_way.get(last.job) or self.waiting[last.job], self.now
        # With no way open there is no estimate.
        ends_at = last.at if trip_stops.has_time(last, now) else now + times.LONGEST_OVERRUN
        stays = job.stay and last.place == job.destination and not mode.is_driven
        return times.expected_end(times.release_time(ends_at, job.due, stays), now)
