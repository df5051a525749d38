"""Finds the jobs that a day's modes, zones and handover places cannot serve at any time."""

from collections.abc import Iterator
from dataclasses import replace

from airports.rules.transport import Transport
from airports.rules.walking import UNREACHABLE
from dispatch import planner
from dispatch.planner.routes import Crew, Routes
from dispatch.rules.times import Rules
from dispatch.simulation.day import DAY_FORMAT, Day, Job


def unservable_jobs(day: Day) -> Iterator[str]:
    """Yield the path, the name and the cause for each. In the first format they are just missed."""
    if day.format == DAY_FORMAT:
        return
    causes = _Causes(day, day.full_transport(Rules().loaded_pace))
    jobs = {job.id: job for job in day.jobs}
    # A job that ends up cancelled need never be served.
    settled = {job.id for job in day.jobs_as_of() if job.cancelled}
    versions = [(f"jobs[{position}]", job) for position, job in enumerate(day.jobs)]
    for position, change in sorted(enumerate(day.changes), key=lambda each: each[1].at):
        jobs[change.job] = jobs[change.job].changed(change)
        versions.append((f"changes[{position}]", jobs[change.job]))
    for path, job in versions:
        if job.id not in settled and (cause := causes.of(job)):
            settled.add(job.id)
            way = f"from {job.origin} to {job.destination}"
            yield f"{path}: {job.id} cannot be taken {way}: {cause}"


class _Causes:
    """Adds the day's restrictions one by one, to find the first that leaves no route."""

    def __init__(self, day: Day, transport: Transport) -> None:
        self._transport = transport
        self._crews = frozenset(Crew(escort.mode, escort.bound_to) for escort in day.escorts)
        self._modes_on_duty = {crew.mode for crew in self._crews}
        self._by_people: dict[int, Routes] = {}
        self._as_rostered = Routes(transport, self._crews)
        self._without_zones = Routes(transport, frozenset(map(Crew, self._modes_on_duty)))
        self._every_mode = Routes(transport, frozenset(map(Crew, transport.modes)))

    def of(self, job: Job) -> str | None:
        direct, modes = self._transport.direct, frozenset(self._transport.modes)
        origin, destination = direct.index[job.origin], direct.index[job.destination]
        told = planner.Job(0, origin, destination, job.ready, due=job.due, stay=job.stay)
        traveller = self._every_mode.traveller(
            told._replace(mobility=job.mobility, companions=job.companions)
        )
        if self._holding(people := 1 + job.companions).next_legs(origin, traveller):
            return None
        if self._as_rostered.next_legs(origin, traveller):
            return f"it must be handed over at a place whose `capacity` is below {people}"
        if direct.between(origin, destination) == UNREACHABLE:
            return "no corridors lead there"
        if not self._every_mode.next_legs(origin, traveller._replace(modes=modes, stay=False)):
            return "no mode goes all the way, and no handover places join those that go part of it"
        if not self._every_mode.next_legs(origin, traveller._replace(stay=False)):
            needs = f"`mobility` {job.mobility} and `companions` {job.companions}"
            return f"it needs a vehicle, and none that goes there has room for {needs}"
        if not self._every_mode.next_legs(origin, traveller):
            return "a job with `stay` must end on foot, and that is not possible there"
        if not self._without_zones.next_legs(origin, traveller):
            lacking = sorted(traveller.modes - self._modes_on_duty)
            ways = (f"drives a {name!r}" if name else "is on foot" for name in lacking)
            return f"no shift {' or '.join(ways)}"
        return "the shifts are bound to zones, and no handover places join those on its way"

    def _holding(self, people: int) -> Routes:
        """Return the rostered routes by way of the handover places that hold so many people."""
        if people not in self._by_people:
            handovers = {
                at: place
                for at, place in self._transport.handovers.items()
                if place.capacity is None or people <= place.capacity
            }
            transport = replace(self._transport, handovers=handovers)
            self._by_people[people] = Routes(transport, self._crews)
        return self._by_people[people]
