"""Adding and changing lounges, stands and zones. Each is one change to the layout."""

import math
from collections.abc import Collection, Iterable
from itertools import count
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.core.signals import zone_renamed
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.geometry import Point
from airports.layouts.saving import edit_layout, find_by_id
from airports.models import Airport, Place
from airports.queries.zones import zones_of
from airports.rules.place_names import place_key
from airports.transactions.changes import changing

# How far a new place is drawn from the one that it is joined to, and from any other, in metres.
LOUNGE_DISTANCE, STAND_DISTANCE, CLEARANCE = 40, 90, 35
NO_BUS_GATES = (Place.Kind.STAND, Place.Kind.JUNCTION)


class DrawnStand(Conflict):
    """The stand has other corridors than one road to its bus gate."""


class Stand(NamedTuple):
    """A stand with one road, which leads to its bus gate."""

    code: str
    bus_gate: Place
    drive: dict[str, int]  # seconds, by kind of vehicle
    id: int | None = None


def add_lounge(airport: Airport, *, beside: Place, seconds: int, **values: Any) -> None:
    """Add a handover place, and a walkway to it that the vehicles which reach `beside` may use."""

    def edit(draft: Draft) -> Draft:
        neighbour = find_by_id(draft.places, beside.pk)
        lounge = DraftPlace(kind=Place.Kind.LOUNGE, handover=True, zone=neighbour.zone, **values)
        drive: dict[str, int] = {}
        for corridor in draft.corridors_at(neighbour):
            if corridor.walkable:
                drive |= corridor.stretch(neighbour.code, lounge.code, seconds).drive
        _put_near(draft, lounge, neighbour, LOUNGE_DISTANCE)
        draft.corridors.append(DraftCorridor(neighbour.code, lounge.code, seconds, drive=drive))
        return draft

    edit_layout(airport, edit)


def save_stands(airport: Airport, stands: Iterable[Stand], *, version: int | None = None) -> None:
    """Add stands, or change those that have an id."""

    def edit(draft: Draft) -> Draft:
        for stand in stands:
            _put_stand(draft, stand)
        return draft

    edit_layout(airport, edit, version=version)


def road_to(draft: Draft, stand: DraftPlace) -> DraftCorridor | None:
    """Return a stand's road, if it has one. Raise `DrawnStand` if a `Stand` cannot describe it."""
    match draft.corridors_at(stand):
        case []:
            return None
        case [road] if not road.walkable:
            (other,) = road.ends - {stand.code}
            if draft.by_code()[other].kind not in NO_BUS_GATES:
                return road
    cause = _("The ways to %s were drawn on the map. Change them in the layout editor.")
    raise DrawnStand("drawn_stand", cause % stand.code)


def save_zone(airport: Airport, old_name: str, name: str, places: Collection[Place]) -> None:
    """Add a zone, or change the one of `old_name`. Vehicles and shifts follow a new name."""
    name, chosen = " ".join(name.split()), {place.pk for place in places}

    def edit(draft: Draft) -> Draft:
        for place in draft.places:
            if place.id in chosen:
                place.zone = name
            elif old_name and place.zone == old_name:
                place.zone = name if place.kind == Place.Kind.JUNCTION and chosen else ""
        return draft

    with changing(airport):
        if name.casefold() in {zone.casefold() for zone in zones_of(airport) - {old_name}}:
            raise ValidationError({"name": _("This name is already in the list.")})
        if old_name and name != old_name:
            zone_renamed.send(Airport, airport=airport, old=old_name, new=name)
        edit_layout(airport, edit)


def remove_zone(airport: Airport, name: str) -> None:
    save_zone(airport, name, name, ())


def _put_stand(draft: Draft, stand: Stand) -> None:
    gate = find_by_id(draft.places, stand.bus_gate.pk)
    if stand.id:
        place = find_by_id(draft.places, stand.id)
        road = road_to(draft, place)
    else:
        place, road = DraftPlace(stand.code, Place.Kind.STAND, zone=gate.zone), None
        _put_near(draft, place, gate, STAND_DISTANCE)
    if road is None:
        road = DraftCorridor(gate.code, place.code, max(stand.drive.values()), walkable=False)
        draft.corridors.append(road)
    ends = (gate.code, stand.code) if road.destination == place.code else (stand.code, gate.code)
    road.origin, road.destination = ends
    place.code, road.drive = stand.code, dict(stand.drive)


def _put_near(draft: Draft, place: DraftPlace, neighbour: DraftPlace, metres: int) -> None:
    """Add a place to the draft, on the side of its neighbour that has the most room."""
    if place_key(place.code) in {place_key(other.code) for other in draft.places}:
        raise ValidationError({"code": _("The layout already has a place %s.") % place.code})
    others = [other.point for other in draft.places if other is not neighbour]

    def room(point: Point) -> float:
        return min((math.dist(point, other) for other in others), default=math.inf)

    for radius in count(metres, CLEARANCE):
        angles = (math.tau * step / 16 for step in range(16))
        ring = [
            (neighbour.x + radius * math.sin(a), neighbour.y + radius * math.cos(a)) for a in angles
        ]
        if room(best := max(ring, key=room)) >= CLEARANCE:
            break
    place.x, place.y, place.level = round(best[0], 1), round(best[1], 1), neighbour.level
    draft.places.append(place)
