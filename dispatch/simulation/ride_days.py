"""Seeded days of the second format on any layout: wide-body flights, parties and drivers."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from random import Random

import numpy as np

from airports.rules.transport import Mobility
from airports.rules.walking import UNREACHABLE
from dispatch.rules.times import Rules
from dispatch.simulation.checking import walk_seconds
from dispatch.simulation.day import (
    RIDES_FORMAT,
    Capacity,
    Corridor,
    Day,
    Escort,
    Layout,
    Vehicle,
)
from dispatch.simulation.generate import shifts_for
from dispatch.simulation.ride_layouts import with_rides
from dispatch.simulation.shifts import HOUR, SLOT_SECONDS, cover, standard_shift
from dispatch.simulation.traffic import (
    BANKS,
    DrawnPassenger,
    Traffic,
    Zones,
    aircraft_visits,
    traffic_on,
)

# A kind that goes where nobody may walk takes wheelchairs. Any other has only seats.
INDOOR_VEHICLE, APRON_VEHICLE = Vehicle(passengers=4, chairs=0), Vehicle(passengers=10, chairs=6)
TWO_ON_FOOT = Capacity(passengers=2, chairs=1)

WIDE_BODY_SHARE, WIDE_BODY_WEIGHT = 0.1, 5
PARTNER_SHARE, COMPANION_SHARE = 0.04, 0.1
MOBILITY = {"WCHR": Mobility.RIDES, "WCHS": Mobility.CHAIR, "WCHC": Mobility.CHAIR}
PARTNER_CODES = {Mobility.WALKS: "MAAS", Mobility.RIDES: "WCHR"}

# Escorts on duty for each passenger's worth of work. Sharing is what makes so few enough.
RIDES_STAFFING = 0.85
SHIFTS_PER_DRIVER = 8
# Two at each bus gate, so that a break or the end of a shift strands nobody.
APRON_DRIVERS = 2


def rides_day(
    layout: Layout,
    passengers: int,
    seed: int,
    staffing: float = RIDES_STAFFING,
    banks: Mapping[float, int] = BANKS,
) -> Day:
    """Return a realistic day with rides. `banks` gives the flights' weights by hour of the day."""
    layout = with_rides(layout, seed)
    traffic = rides_traffic(layout, passengers, seed, banks)
    apron = {kind for each in layout.corridors if each.seconds is None for kind in each.drive}
    kinds = sorted({kind for corridor in layout.corridors for kind in corridor.drive})
    day = Day(
        format=RIDES_FORMAT,
        name=f"A generated day with rides, {passengers} passengers, seed {seed}",
        layout=layout,
        on_foot=TWO_ON_FOOT,
        vehicles={kind: APRON_VEHICLE if kind in apron else INDOOR_VEHICLE for kind in kinds},
        escorts=(),
        jobs=tuple(journey.job for journey in traffic.journeys),
        changes=traffic.changes,
    )
    indoor = [kind for kind in kinds if kind not in apron]
    shifts = _with_drivers(day, shifts_for(day, staffing), indoor)
    return day.with_escorts([*shifts, *_apron_drivers(day)])


def rides_traffic(
    layout: Layout, passengers: int, seed: int, banks: Mapping[float, int] = BANKS
) -> Traffic:
    """Draw flights, some of them wide-bodies, and passengers with partners and companions."""
    random, partners = Random(seed), round(PARTNER_SHARE * passengers)
    traffic = _traffic(_stands_as_gates(layout), passengers - partners, banks, random)
    journeys = tuple(
        _with_job(
            journey,
            mobility=MOBILITY.get(journey.service_code, Mobility.WALKS),
            companions=int(random.random() < COMPANION_SHARE),
        )
        for journey in traffic.journeys
    )
    return _with_partners(traffic._replace(journeys=journeys), partners, random)


def _with_job(journey: DrawnPassenger, **values: object) -> DrawnPassenger:
    return journey._replace(job=journey.job.model_copy(update=values))


def _stands_as_gates(layout: Layout) -> Layout:
    """Return a layout on which flights can be drawn for stands, as for any gate on foot."""
    places = [
        place.model_copy(update={"kind": "gate"}) if place.kind == "stand" else place
        for place in layout.places
    ]

    def walked(corridor: Corridor) -> Corridor:
        seconds = round(min(corridor.drive.values()) / Rules().loaded_pace)
        return corridor.model_copy(update={"seconds": seconds})

    corridors = [walked(each) if each.seconds is None else each for each in layout.corridors]
    return Layout(places=tuple(places), corridors=tuple(corridors))


def _traffic(
    layout: Layout, passengers: int, banks: Mapping[float, int], random: Random
) -> Traffic:
    flights = []
    for visit in aircraft_visits(layout, passengers, banks, random):
        # A flight that is listed several times draws as many times the passengers.
        flights += [*visit] * (WIDE_BODY_WEIGHT if random.random() < WIDE_BODY_SHARE else 1)
    return traffic_on(flights, layout, passengers, random)


def _with_partners(traffic: Traffic, partners: int, random: Random) -> Traffic:
    """Give some passengers a partner who also needs help, and who hears the same news."""
    jobs = [journey.job for journey in traffic.journeys]
    able = [job.id for job in jobs if job.escorts == 1]
    chosen = random.sample(able, min(partners, len(able)))
    partner_of = {name: f"J{len(jobs) + number}" for number, name in enumerate(chosen, 1)}
    everyone = []
    for journey in traffic.journeys:
        if (name := journey.job.id) in partner_of:
            journey = _with_job(journey, party=f"with {name}", companions=0)
            mobility = random.choice(list(PARTNER_CODES))
            partner = _with_job(journey, id=partner_of[name], mobility=mobility)
            everyone.append(partner._replace(service_code=PARTNER_CODES[mobility]))
        everyone.append(journey)
    repeated = [
        change.model_copy(update={"job": partner_of[change.job]})
        for change in traffic.changes
        if change.job in partner_of
    ]
    changes = sorted([*traffic.changes, *repeated], key=lambda change: change.at)
    return Traffic(traffic.flights, tuple(everyone), tuple(changes))


def _with_drivers(day: Day, shifts: Sequence[Escort], kinds: Sequence[str]) -> list[Escort]:
    """Put some shifts on vehicles, starting in turn at the places that each kind can reach."""
    posts = [
        (kind, place.code)
        for place in day.layout.places
        if place.handover or place.kind == "desk"
        for kind in kinds
        if any(place.code in ends for ends in _ends(day.layout, kind))
    ]
    staffed = list(shifts)
    numbers = range(SHIFTS_PER_DRIVER // 2, len(shifts), SHIFTS_PER_DRIVER)
    for number, (kind, place) in zip(numbers, cycle(posts), strict=False):
        update = {"vehicle": kind, "place": place, "skills": ()}
        staffed[number] = shifts[number].model_copy(update=update)
    return staffed


def _ends(layout: Layout, kind: str) -> Iterator[tuple[str, str]]:
    return ((each.origin, each.destination) for each in layout.corridors if kind in each.drive)


def _apron_drivers(day: Day) -> Iterator[Escort]:
    """Yield drivers at each bus gate, for the hours in which any passenger is out on a stand."""
    gate, jobs = Zones.of(day.layout).gates[0], [*day.jobs, *day.jobs_as_of()]

    def is_remote(code: str) -> bool:
        return walk_seconds(day.walks, gate, code) == UNREACHABLE

    remote = [job for job in jobs if is_remote(job.origin) or is_remote(job.destination)]
    if not remote:
        return
    first = min(job.ready for job in remote) // SLOT_SECONDS
    last = max(job.due or job.ready + HOUR for job in remote) // SLOT_SECONDS
    starts = cover(APRON_DRIVERS * (np.arange(last + 1) >= first - 1).astype(float))
    posts = {
        (min(corridor.drive), code)
        for corridor in day.layout.corridors
        if corridor.seconds is None
        for code in (corridor.origin, corridor.destination)
        if not is_remote(code)
    }
    shifts = ((post, start) for post in sorted(posts) for start in starts)
    for number, ((kind, place), start) in enumerate(shifts, 1):
        yield standard_shift(f"D{number}", place, start).model_copy(update={"vehicle": kind})
