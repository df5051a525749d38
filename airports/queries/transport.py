"""An airport's travel modes, handover places and zones as they stand."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache

from airports.clock import to_seconds
from airports.models import Airport, Corridor, Place, VehicleKind
from airports.queries.terminal import Terminal, terminal_of
from airports.rules.transport import ON_FOOT, HandoverPlace, Load, Transport, Way


def transport_of(
    airport: Airport, now: datetime | None = None, terminal: Terminal | None = None
) -> Transport | None:
    """Return None for an airport at which each passenger has an escort of their own, on foot.

    Handover places have their hours only if `now` is given, for the days around it.
    """
    terminal = terminal or terminal_of(airport)
    on_foot = Load(airport.passengers_on_foot, airport.chairs_on_foot)
    transport = _transport(airport.pk, terminal, on_foot, airport.loaded_pace)
    if transport is None or now is None:
        return transport
    handovers = {
        position: each._replace(hours=_hours(airport, terminal.places[position], now))
        for position, each in transport.handovers.items()
    }
    return replace(transport, handovers=handovers)


# A change to a kind of vehicle raises the layout's version, and so makes a new `Terminal`.
@lru_cache(maxsize=32)
def _transport(
    airport_id: int, terminal: Terminal, on_foot: Load, loaded_pace: float
) -> Transport | None:
    kinds = VehicleKind.objects.filter(airport=airport_id)
    capacities = {kind.name: Load(kind.passengers, kind.chairs) for kind in kinds}
    in_use = {at: place for at, place in enumerate(terminal.places) if not place.retired}
    bus_gates = {gate.pk for gate in terminal.bus_gates.values()}
    handovers = {
        at: HandoverPlace(place.staffed, place.capacity)
        for at, place in in_use.items()
        if place.handover or place.pk in bus_gates
    }
    zones = {at: place.zone for at, place in in_use.items() if place.zone}
    if not (capacities or handovers or zones or on_foot.people > 1):
        return None
    position = terminal.position
    ways = [
        Way(position[c.origin_id], position[c.destination_id], _seconds(c, capacities), c.one_way)
        for c in terminal.corridors
        if not c.closed
    ]
    return Transport.of(
        terminal.walks,
        ways,
        capacities | {ON_FOOT: on_foot},
        loaded_pace=loaded_pace,
        handovers=handovers,
        zones=zones,
    )


def _seconds(corridor: Corridor, kinds: dict[str, Load]) -> dict[str, int]:
    driven = {name: seconds for name, seconds in corridor.drive.items() if name in kinds}
    return driven | ({ON_FOOT: corridor.seconds} if corridor.usable else {})


def _hours(airport: Airport, place: Place, now: datetime) -> tuple[tuple[int, int], ...] | None:
    opens, closes = place.opens_at, place.closes_at
    if opens is None or closes is None or opens == closes:
        return None
    today, overnight = now.astimezone(airport.zone).date(), timedelta(closes < opens)
    return tuple(
        (
            to_seconds(datetime.combine(day, opens, airport.zone)),
            to_seconds(datetime.combine(day + overnight, closes, airport.zone)),
        )
        for day in (today + timedelta(days) for days in (-1, 0, 1))
    )
