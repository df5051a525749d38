"""The vehicles that a roster may use, and the drivers' shifts that put them to work. No Django.

A vehicle goes out when a passenger can travel no other way, and when there is enough work that it
does faster than an escort on foot.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airports.rules.transport import ON_FOOT, Load, Transport
from airports.rules.walking import UNREACHABLE
from dispatch.planner.routes import Crew, Routes, Traveller
from dispatch.rules.times import Rules
from dispatch.simulation.day import MAX_SECONDS, Day, Escort, Job, Layout
from dispatch.simulation.documents import Document
from dispatch.simulation.shifts import (
    SHIFT_SECONDS,
    SLOT_SECONDS,
    Span,
    busy_spans,
    mean_by_slot,
    standard_shift,
)

BySlot = NDArray[np.float64]

SHIFT_SLOTS = SHIFT_SECONDS // SLOT_SECONDS
# In escorts on foot: the most work that a driver does, and the least that is worth a shift.
MOST_WORK, LEAST_WORK = 2.0, 1.25
# A slot in which a passenger has no other way outweighs any amount of other work.
NEEDED_WORTH = 100
# A vehicle that is needed is out for this long before and after, since flights are early and late.
MARGIN_SECONDS = 1800
# A ride must save this much for each of its legs.
LEAST_SAVING_SECONDS = 120


class FleetVehicle(Document):
    kind: str
    # Where its shifts start.
    place: str
    zones: tuple[str, ...] = ()
    bound_to_zones: bool = False
    # When shifts that are not being chosen have it.
    taken: tuple[tuple[int, int], ...] = ()

    @property
    def crew(self) -> Crew:
        return Crew(self.kind, frozenset(self.zones if self.bound_to_zones else ()))

    def suits(self, shift: Escort) -> bool:
        return self.crew == Crew(shift.mode, shift.bound_to)

    def is_free(self, start: int, end: int) -> bool:
        return not any(since < end and start < until for since, until in self.taken)


class Driver(NamedTuple):
    shift: Escort
    # False if the vehicle is out only for those who have no other way.
    relieves_walkers: bool


def fleet_of(shifts: Iterable[Escort]) -> tuple[FleetVehicle, ...]:
    """Return as many vehicles of each kind as these shifts have out at once."""
    fleet: list[FleetVehicle] = []
    back_at: dict[int, int] = {}
    for shift in sorted(shifts, key=lambda shift: shift.start):
        if shift.vehicle:
            free = (n for n, at in back_at.items() if at <= shift.start)
            number = next((n for n in free if fleet[n].kind == shift.vehicle), len(fleet))
            if number == len(fleet):
                fleet.append(FleetVehicle(kind=shift.vehicle, place=shift.place))
            back_at[number] = MAX_SECONDS if shift.end is None else shift.end
    return tuple(fleet)


def starting_place(
    layout: Layout, kind: str, usual: Iterable[str], bound_to: Collection[str] = ()
) -> str | None:
    """Return a place from which this kind can drive: a usual one, or else a handover place."""
    ends = {
        at for way in layout.corridors if kind in way.drive for at in (way.origin, way.destination)
    }
    places = [
        place.code
        for place in sorted(layout.places, key=lambda place: not place.handover)
        if place.code in ends and not (bound_to and place.zone and place.zone not in bound_to)
    ]
    return next((code for code in (*usual, *places) if code in places), None)


def driver_shift(day: Day, name: str, vehicle: FleetVehicle, start: int) -> Escort:
    skill = day.vehicles[vehicle.kind].skill
    zones = vehicle.model_dump(include={"zones", "bound_to_zones"}, exclude_defaults=True)
    shift = standard_shift(name, vehicle.place, start, [skill] if skill else [])
    return shift.model_copy(update={"vehicle": vehicle.kind, **zones})


def choose_drivers(
    days: Sequence[Day], fleet: Sequence[FleetVehicle], rules: Rules, names: Iterator[str]
) -> list[Driver]:
    """Return standard shifts for the fleet on days that share a layout. None is out twice."""
    spans = [busy_spans(day, rules) for day in days] if fleet else []
    if not any(spans):
        return []
    transport = days[0].full_transport(rules.loaded_pace)
    slots = (max(span.released for own in spans for span in own) + MARGIN_SECONDS) // SLOT_SECONDS
    slots += 1 + SHIFT_SLOTS
    crews = list(dict.fromkeys(vehicle.crew for vehicle in fleet))
    needed = _vehicles_needed(spans, transport, crews, slots)
    drivers = []
    for crew in crews:
        work = _work_for(crew, spans, transport, slots)
        for vehicle in (each for each in fleet if each.crew == crew):
            worth = work.clip(0, MOST_WORK) + NEEDED_WORTH * (needed[crew] > 0)
            # Between equal choices, take the busier hours.
            for first in _best_starts(vehicle, worth + work.clip(min=0) / 1000):
                hours = slice(first, first + SHIFT_SLOTS)
                shift = driver_shift(days[0], next(names), vehicle, first * SLOT_SECONDS)
                drivers.append(Driver(shift, bool(work[hours].mean() >= 1)))
                work[hours] -= MOST_WORK
                needed[crew][hours] -= 1
    return drivers


def _best_starts(vehicle: FleetVehicle, worth: BySlot) -> list[int]:
    """Return the first slots of the shifts, one after another, that are worth most."""
    best: list[tuple[float, list[int]]] = [(0, [])] * (len(worth) + 1)
    for first in reversed(range(len(worth) - SHIFT_SLOTS)):
        end = first + SHIFT_SLOTS
        later, starts = best[end]
        gain = later + worth[first:end].sum() - LEAST_WORK * SHIFT_SLOTS
        is_free = vehicle.is_free(first * SLOT_SECONDS, end * SLOT_SECONDS)
        is_better = is_free and gain > best[first + 1][0] + 1e-9
        best[first] = (gain, [first, *starts]) if is_better else best[first + 1]
    return best[0][1]


def _fits(job: Job, crew: Crew, transport: Transport) -> bool:
    mode = transport.modes[crew.mode]
    return mode.load_of(job.mobility, job.companions).fits(mode.capacity)


def _work_for(crew: Crew, days: Sequence[list[Span]], transport: Transport, slots: int) -> BySlot:
    """Return the escorts on foot, in each slot, whose passengers this crew would take faster."""
    direct, ways = transport.direct, transport.modes[crew.mode].ways

    @cache
    def is_faster(origin: int, destination: int, ends_on_foot: bool) -> bool:
        def stops(*ends: int) -> list[int]:
            return [
                at for at in (*ends, *transport.handovers) if transport.admits(crew.bound_to, at)
            ]

        return any(
            direct.between(origin, on)
            + ways.between(on, off)
            + direct.between(off, destination)
            + LEAST_SAVING_SECONDS * (1 + (on != origin) + (off != destination))
            <= direct.between(origin, destination)
            for on in stops(origin)
            for off in (stops() if ends_on_foot else stops(destination))
        )

    work = mean_by_slot(
        [
            (job.ready, delivered, 1)
            for spans in days
            for job, delivered, _ in spans
            if _fits(job, crew, transport)
            and is_faster(direct.index[job.origin], direct.index[job.destination], job.is_attended)
        ]
    )
    return np.pad(work, (0, slots - len(work))) / len(days)


def _vehicles_needed(
    days: Sequence[list[Span]], transport: Transport, crews: Sequence[Crew], slots: int
) -> dict[Crew, BySlot]:
    """Return each crew's vehicles, in each slot, for the passengers who cannot go on foot."""
    needed = {crew: np.zeros(slots) for crew in crews}
    for spans in days:
        flights: dict[tuple[Crew, str, int], list[Span]] = defaultdict(list)
        for span in spans:
            job = span.job
            for crew in _crews_for(job, transport, crews):
                hours = _slots(job.ready - MARGIN_SECONDS, span.delivered + MARGIN_SECONDS)
                needed[crew][hours] = needed[crew][hours].clip(min=1)
                # Those who land cannot be fetched one after another, as those who leave can.
                if job.kind != "departure":
                    flights[crew, job.origin, job.ready].append(span)
        at_once = {crew: np.zeros(slots) for crew in crews}
        for (crew, _, ready), aboard in flights.items():
            mode = transport.modes[crew.mode]
            load = Load.total(mode.load_of(job.mobility, job.companions) for job, *_ in aboard)
            loads = max(
                ceil(has / max(room, 1)) for has, room in zip(load, mode.capacity, strict=True)
            )
            at_once[crew][_slots(ready, ready)] += loads
        needed = {crew: np.maximum(needed[crew], at_once[crew]) for crew in crews}
    return needed


def _slots(start: int, end: int) -> slice:
    return slice(max(start, 0) // SLOT_SECONDS, end // SLOT_SECONDS + 1)


def _crews_for(job: Job, transport: Transport, crews: Sequence[Crew]) -> list[Crew]:
    """Return the crews that a job cannot do without. There are none if it has no route at all."""
    index = transport.direct.index
    origin, destination = index[job.origin], index[job.destination]
    if transport.modes[ON_FOOT].ways.between(origin, destination) < UNREACHABLE:
        return []
    kept = [crew for crew in crews if _fits(job, crew, transport)]
    modes = frozenset([ON_FOOT, *(crew.mode for crew in kept)])
    traveller = Traveller(destination, modes, job.is_attended)

    def has_route(driven: Iterable[Crew]) -> bool:
        routes = Routes(transport, frozenset([Crew(ON_FOOT), *driven]))
        return bool(routes.next_legs(origin, traveller))

    if not has_route(kept):
        return []
    for crew in tuple(kept):
        if has_route(others := [each for each in kept if each != crew]):
            kept = others
    return kept
