"""How an escort travels, and which passengers they can take. Nothing here writes."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Self

from django.db.models import QuerySet

from airports.models import Airport, Vehicle
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from airports.rules.transport import ON_FOOT, Load, Mode
from airports.rules.walking import UNREACHABLE, Walks
from airports.shortcuts.prepared import Prepared
from dispatch.models import Job, Presence


class Zones(NamedTuple):
    """The only zones in which an escort may work, and those that they prefer. None means any."""

    bound_to: frozenset[str] = frozenset()
    prefers: frozenset[str] = frozenset()

    @classmethod
    def of(cls, *given: tuple[Collection[str] | None, bool | None]) -> Self:
        """Combine the zones of a shift and then its vehicle, each with whether they are binding."""
        bound_to: frozenset[str] = frozenset()
        prefers: frozenset[str] = frozenset()
        for zones, is_bound in given:
            if zones and is_bound:
                # With none in common, the escort goes where the vehicle may.
                bound_to = bound_to.intersection(zones) or frozenset(zones)
            elif zones:
                prefers = prefers.union(zones)
        return cls(bound_to, prefers)


def mode_named(airport: Airport, kind: str | None, terminal: Terminal | None = None) -> Mode:
    """Return the mode of a kind of vehicle, or of none, in the layout in force or the one given."""
    terminal = terminal or terminal_of(airport)
    if transport := transport_of(airport, terminal=terminal):
        return transport.modes.get(kind or ON_FOOT) or transport.modes[ON_FOOT]
    return Mode(ON_FOOT, terminal.walks, Load(), airport.loaded_pace)


def mode_of(airport: Airport, vehicle_id: int | None, terminal: Terminal | None = None) -> Mode:
    return mode_named(airport, _kind.first(vehicle_id) if vehicle_id else None, terminal)


def ways_of(airport: Airport, presence: Presence) -> Walks:
    if presence.vehicle_id is None:
        return terminal_of(airport).walks
    return mode_of(airport, presence.vehicle_id).ways


@Prepared
def _kind(vehicle_id: int) -> QuerySet[Vehicle, str]:
    return Vehicle.objects.filter(pk=vehicle_id).order_by().values_list("kind__name", flat=True)


def has_room(mode: Mode, jobs: Sequence[Job], capacity: Load | None = None) -> bool:
    """Say whether one escort can have these passengers at once."""
    must_go_alone = (job.stay or job.escorts_for(driven=False) > 1 for job in jobs)
    if len(jobs) > 1 and not mode.is_driven and any(must_go_alone):
        return False
    load = Load.total(mode.load_of(job.mobility, job.companions) for job in jobs)
    return load.fits(capacity or mode.capacity)


def leg_end_for(airport: Airport, job: Job, presence: Presence) -> int | None:
    """Return the id of the place nearest its destination to which this escort can take a job."""
    if (transport := transport_of(airport)) is None:
        return job.destination_id
    terminal, mode = terminal_of(airport), mode_of(airport, presence.vehicle_id)
    origin, destination = (terminal.position[pk] for pk in (job.origin_id, job.destination_id))
    zones = _bound_to(presence)
    ends = [place for place in transport.handovers if place not in (origin, destination)]
    if not (job.stay and mode.is_driven):
        ends.append(destination)
    onward = {
        end: transport.direct.between(end, destination)
        for end in ends
        if transport.admits(zones, end) and mode.ways.between(origin, end) < UNREACHABLE
    }
    best = min(onward, key=onward.__getitem__, default=None)
    if best is None or onward[best] == UNREACHABLE or not transport.admits(zones, origin):
        return None
    return terminal.places[best].pk


def can_go(airport: Airport, presence: Presence, origin_id: int, destination_id: int) -> bool:
    """Say whether an escort's mode has a way to a place, and their zones allow it."""
    if (transport := transport_of(airport)) is None:
        return True
    origin, destination = (terminal_of(airport).position[pk] for pk in (origin_id, destination_id))
    has_way = ways_of(airport, presence).between(origin, destination) < UNREACHABLE
    return has_way and transport.admits(_bound_to(presence), destination)


def nearest_place_for(airport: Airport, mode: Mode, place_id: int) -> int:
    """Return this place or, if the mode has no way out of it, the nearest that has one."""
    if (transport := transport_of(airport)) is None:
        return place_id
    terminal = terminal_of(airport)
    here = terminal.position[place_id]
    usable = ((mode.ways.seconds < UNREACHABLE).sum(axis=1) > 1).nonzero()[0]
    if here in usable or not len(usable):
        return place_id
    nearest = usable[transport.direct.seconds[here, usable].argmin()]
    is_in_reach = transport.direct.between(here, nearest) < UNREACHABLE
    return terminal.places[nearest].pk if is_in_reach else place_id


def _bound_to(presence: Presence) -> frozenset[str]:
    zoned = filter(None, [presence.shift, presence.vehicle])
    return Zones.of(*((each.zones, each.bound_to_zones) for each in zoned)).bound_to
