"""Values of a day that are each well formed, but cannot be true together."""

from collections.abc import Iterator, Mapping, Sequence

from dispatch.simulation.layout import Corridor, Layout, Place
from dispatch.simulation.records import Capacity, Change, Escort, Job, Vehicle


def contradictions(
    layout: Layout, escorts: Sequence[Escort], jobs: Sequence[Job], changes: Sequence[Change]
) -> Iterator[str]:
    """Yield each contradiction, after the path of the bad value."""
    codes = [place.code for place in layout.places]
    yield from _repeats("layout.places", "code", codes)
    yield from _repeats("escorts", "id", [escort.id for escort in escorts])
    yield from _repeats("jobs", "id", [job.id for job in jobs])

    places = {*codes, None}
    journeys: dict[str, Sequence[Corridor | Job | Change]] = {
        "layout.corridors": layout.corridors,
        "jobs": jobs,
        "changes": changes,
    }
    for path, records in journeys.items():
        for position, record in enumerate(records):
            for key, code in (("from", record.origin), ("to", record.destination)):
                if code not in places:
                    yield f"{path}[{position}].{key}: there is no place {code!r} in the layout"

    for position, escort in enumerate(escorts):
        if escort.place not in places:
            yield f"escorts[{position}].place: there is no place {escort.place!r} in the layout"
        yield from (f"escorts[{position}].{problem}" for problem in _shift_contradictions(escort))

    first_jobs: set[str | None] = {None}
    for position, job in enumerate(jobs):
        if job.first_job not in first_jobs:
            yield f"jobs[{position}].first_job: {job.first_job!r} is not a first job above this one"
        if job.expected_from is not None and job.due is None:
            yield f"jobs[{position}].expected_from: a booking needs `due`, the time of its flight"
        if job.transfer_only and job.escorts == 1:
            yield f"jobs[{position}].transfer_only: only a job with two escorts has a second one"
        first_jobs.add(job.first_job or job.id)

    names = {job.id for job in jobs}
    for position, change in enumerate(changes):
        if change.job not in names:
            yield f"changes[{position}].job: there is no job {change.job!r}"


def transport_contradictions(
    layout: Layout, escorts: Sequence[Escort], on_foot: Capacity, vehicles: Mapping[str, Vehicle]
) -> Iterator[str]:
    """Yield the same for vehicles, zones and handover places."""
    if on_foot.chairs > on_foot.passengers:
        yield "on_foot.chairs: there are more chairs than passengers"
    yield from _vehicle_contradictions(layout, escorts, vehicles)
    yield from _zone_contradictions(layout, escorts)
    for position, place in enumerate(layout.places):
        yield from (f"layout.places[{position}].{each}" for each in _place_contradictions(place))


def _vehicle_contradictions(
    layout: Layout, escorts: Sequence[Escort], vehicles: Mapping[str, Vehicle]
) -> Iterator[str]:
    for name, kind in vehicles.items():
        if kind.chairs > kind.passengers:
            yield f"vehicles.{name}.chairs: there are more chairs than passengers"

    for position, corridor in enumerate(layout.corridors):
        path = f"layout.corridors[{position}]"
        if corridor.seconds is None and not corridor.drive:
            yield f"{path}.seconds: should be a valid integer, as no vehicle uses this corridor"
        for name in sorted(corridor.drive.keys() - vehicles.keys()):
            yield f"{path}.drive.{name}: there is no kind {name!r} in `vehicles`"

    for position, escort in enumerate(escorts):
        if (driven := escort.vehicle) is None:
            continue
        if driven not in vehicles:
            yield f"escorts[{position}].vehicle: there is no kind {driven!r} in `vehicles`"
        elif (skill := vehicles[driven].skill) and skill not in escort.skills:
            yield f"escorts[{position}].skills: the driver of a {driven!r} needs {skill!r}"


def _zone_contradictions(layout: Layout, escorts: Sequence[Escort]) -> Iterator[str]:
    zones = {place.zone for place in layout.places}
    for position, escort in enumerate(escorts):
        if escort.bound_to_zones and not escort.zones:
            yield f"escorts[{position}].bound_to_zones: the shift has no `zones`"
        for number, zone in enumerate(escort.zones):
            if zone not in zones:
                yield f"escorts[{position}].zones[{number}]: no place is in the zone {zone!r}"


def _place_contradictions(place: Place) -> Iterator[str]:
    for key in ("staffed", "capacity", "hours"):
        if not place.handover and getattr(place, key) not in (None, False):
            yield f"{key}: only a handover place has this, and `handover` is not true"
    for position, (opens, closes) in enumerate(place.hours or ()):
        if closes <= opens:
            yield f"hours[{position}]: the place must close after it opens"


def _shift_contradictions(escort: Escort) -> Iterator[str]:
    if escort.end is not None and escort.end < escort.start:
        yield "end: the shift ends before it starts"
    free = escort.start
    for position, pause in enumerate(escort.breaks):
        if pause.latest < pause.earliest:
            yield f"breaks[{position}].latest: the window closes before it opens"
        if pause.latest < free:
            yield f"breaks[{position}].latest: too soon after the shift's start or the last break"
        free = max(free, pause.earliest) + pause.seconds


def _repeats(path: str, key: str, names: Sequence[str]) -> Iterator[str]:
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if first.setdefault(name, position) != position:
            yield f"{path}[{position}].{key}: {name!r} is already used by {path}[{first[name]}]"
