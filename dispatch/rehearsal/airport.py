"""Sets a day file's layout, vehicles and shifts up as a new airport."""

from collections.abc import Callable
from datetime import datetime, time, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from airports.layouts.arrange import arrange
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.models import Airport, Corridor, Place, Vehicle, VehicleKind
from airports.setup.services import create_airport
from dispatch.models import Break, Escort, Shift
from dispatch.simulation.day import MAX_SECONDS, Day, Layout
from dispatch.simulation.day import Place as DayPlace

# A shift with no end is given this one while it is played, and its real one afterwards.
OPEN_ENDED = timedelta(seconds=2 * MAX_SECONDS)
DAY_SECONDS = 24 * 3600


@transaction.atomic
def create_airport_for(
    day: Day, code: str, timezone: str, zero: datetime
) -> tuple[Airport, dict[str, Place]]:
    """Return the airport, which only the rehearsal dispatches, and its places by code."""
    airport = create_airport(
        code,
        name=day.name[:100],
        timezone=timezone,
        cost_profile=day.costs,
        dispatching=False,
        passengers_on_foot=day.on_foot.passengers,
        chairs_on_foot=day.on_foot.chairs,
    )

    def moment(seconds: int) -> datetime:
        return zero + timedelta(seconds=seconds)

    def local_time(seconds: int) -> time:
        return moment(seconds).astimezone(airport.zone).time()

    last = max((job.due or job.ready for job in (*day.jobs, *day.jobs_as_of())), default=0)
    uses = {place.code: _use_of(place, last, local_time) for place in day.layout.places}
    places, kinds = _store_layout(airport, day.layout, uses), _store_kinds(airport, day)
    for number, each in enumerate(day.escorts, 1):
        escort = Escort.objects.create(airport=airport, name=each.id, skills=list(each.skills))
        vehicle = None
        if kind := kinds.get(each.mode):
            name = f"{kind.name[:34]} {number}"
            vehicle = Vehicle.objects.create(airport=airport, kind=kind, name=name)
        shift = Shift.objects.create(
            airport=airport,
            escort=escort,
            place=places[each.place],
            starts_at=moment(each.start),
            ends_at=zero + OPEN_ENDED
            if each.end is None
            else moment(max(each.end, each.start + 1)),
            vehicle=vehicle,
            zones=list(each.zones),
            bound_to_zones=each.bound_to_zones,
        )
        Break.objects.bulk_create(
            Break(
                shift=shift, earliest=moment(b.earliest), latest=moment(b.latest), seconds=b.seconds
            )
            for b in each.breaks
        )
    return airport, places


def _store_kinds(airport: Airport, day: Day) -> dict[str, VehicleKind]:
    kinds = {
        name: VehicleKind(
            airport=airport,
            name=name,
            passengers=each.passengers,
            chairs=each.chairs,
            skill=each.skill or "",
        )
        for name, each in day.vehicles.items()
    }
    for kind in kinds.values():
        kind.full_clean()
        kind.save()
    return kinds


def _use_of(place: DayPlace, last: int, local_time: Callable[[int], time]) -> dict[str, Any]:
    """Return a place's zone and handover fields, for a day whose last job is at `last`."""
    use = place.model_dump(include={"handover", "staffed", "capacity"}) | {"zone": place.zone or ""}
    if place.hours is None:
        return use
    spans = [
        (max(start, 0), min(end, last)) for start, end in place.hours if start < min(end, last)
    ]
    if not spans or (0, last) in spans:
        return use | {"handover": place.handover and bool(spans)}
    # An airport's place opens once a day, at the same time each day.
    opens, closes = max(place.hours, key=lambda span: span[1] - span[0])
    shifts = range(-(closes // DAY_SECONDS) * DAY_SECONDS, last - opens, DAY_SECONDS)
    daily = [(max(opens + by, 0), min(closes + by, last)) for by in shifts if closes + by > 0]
    if daily != sorted(spans):
        message = _("The hours of %s cannot be rehearsed: give one span a day, the same each day.")
        raise ValidationError(message % place.code)
    return use | {"opens_at": local_time(opens), "closes_at": local_time(closes)}


def _store_layout(
    airport: Airport, layout: Layout, uses: dict[str, dict[str, Any]]
) -> dict[str, Place]:
    """Store the layout exactly as given: an import would merge, round or question parts of it."""
    draft = Draft(
        [DraftPlace(p.code, p.kind, p.name or "", p.x or 0, p.y or 0) for p in layout.places],
        [
            DraftCorridor(
                c.origin,
                c.destination,
                min(c.drive.values(), default=1) if c.seconds is None else c.seconds,
                c.one_way,
            )
            for c in layout.corridors
        ],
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
            **uses[each.code],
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
            walkable=given.seconds is not None,
            drive=given.drive,
        )
        for each, given in zip(draft.corridors, layout.corridors, strict=True)
    )
    return places
