"""Sets a day file's layout and shifts up as a new airport."""

from datetime import datetime, timedelta

from django.db import transaction

from airports.layouts.arrange import arrange
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.models import Airport, Corridor, Place
from airports.setup.services import create_airport
from dispatch.models import Break, Escort, Shift
from dispatch.simulation.day import MAX_SECONDS, Day, Layout

# A shift with no end is given this one while it is played, and its real one afterwards.
OPEN_ENDED = timedelta(seconds=2 * MAX_SECONDS)


@transaction.atomic
def create_airport_for(
    day: Day, code: str, timezone: str, zero: datetime
) -> tuple[Airport, dict[str, Place]]:
    """Return the airport, which only the rehearsal dispatches, and its places by code."""
    airport = create_airport(
        code, name=day.name[:100], timezone=timezone, cost_profile=day.costs, dispatching=False
    )
    places = _store_layout(airport, day.layout)

    def time(seconds: int) -> datetime:
        return zero + timedelta(seconds=seconds)

    for each in day.escorts:
        escort = Escort.objects.create(airport=airport, name=each.id, skills=list(each.skills))
        shift = Shift.objects.create(
            airport=airport,
            escort=escort,
            place=places[each.place],
            starts_at=time(each.start),
            ends_at=zero + OPEN_ENDED if each.end is None else time(max(each.end, each.start + 1)),
        )
        Break.objects.bulk_create(
            Break(shift=shift, earliest=time(b.earliest), latest=time(b.latest), seconds=b.seconds)
            for b in each.breaks
        )
    return airport, places


def _store_layout(airport: Airport, layout: Layout) -> dict[str, Place]:
    """Store the layout exactly as given: an import would merge, round or question parts of it."""
    draft = Draft(
        [DraftPlace(p.code, p.kind, p.name or "", p.x or 0, p.y or 0) for p in layout.places],
        [DraftCorridor(c.origin, c.destination, c.seconds, c.one_way) for c in layout.corridors],
    )
    if unplaced := {p.code for p in layout.places if p.x is None or p.y is None}:
        arrange(draft, unplaced, airport.walking_speed)
    places = {
        each.code: Place(
            airport=airport,
            code=each.code,
            name=each.name[:200],
            kind=each.kind if each.kind in Place.Kind.values else Place.Kind.OTHER,
            x=each.x,
            y=each.y,
        )
        for each in draft.places
    }
    for place in places.values():
        place.clean_fields(exclude=["airport"])
    Place.objects.bulk_create(places.values())
    Corridor.objects.bulk_create(
        Corridor(
            airport=airport,
            origin=places[each.origin],
            destination=places[each.destination],
            seconds=each.seconds,
            one_way=each.one_way,
        )
        for each in draft.corridors
    )
    return places
