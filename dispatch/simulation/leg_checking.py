"""Whether the legs of an outcome of the second format could have been travelled."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from airports.rules.transport import Load, Mode, Transport
from dispatch.planner.legs import stops_of
from dispatch.rules.handovers import TRANSFER_SECONDS
from dispatch.rules.times import Rules, release_time
from dispatch.rules.trips import Stop, TripPosition, leaving, stop_times
from dispatch.simulation.checking import break_faults, readiness_faults, skill_faults, team_faults
from dispatch.simulation.day import Day, Escort, Job, Outcome
from dispatch.simulation.journeys import Journey, journeys_of


class _Duty(NamedTuple):
    """One escort's part in one leg."""

    job: Job
    pickup: Stop
    set_down: Stop
    released: int
    # On foot, the escort may have nobody else with them.
    is_exclusive: bool


class _Pause(NamedTuple):
    start: int
    seconds: int


def leg_faults(day: Day, outcome: Outcome, rules: Rules) -> Iterator[str]:
    """Yield a sentence for each impossible thing in the outcome."""
    transport, journeys = day.full_transport(rules.loaded_pace), journeys_of(day, outcome)
    crew = {escort.id: escort for escort in day.escorts}
    yield from _unknown_names(day, outcome)

    duties, break_starts = defaultdict(list), defaultdict(list)
    for journey in journeys:
        if journey.legs:
            yield from _route_faults(journey, transport)
            yield from _team_faults(journey, crew)
            for name, duty in _duties(journey, transport, rules):
                duties[name].append(duty)
    yield from _capacity_faults(journeys, day)

    for taken in outcome.breaks:
        break_starts[taken.escort].append(taken.start)
    for escort in day.escorts:
        starts = sorted(break_starts[escort.id])
        yield from break_faults(escort, starts)
        pauses = [_Pause(at, each.seconds) for at, each in zip(starts, escort.breaks, strict=False)]
        yield from _shift_faults(escort, duties[escort.id], transport, rules)
        yield from _timeline_faults(escort, duties[escort.id], pauses, transport)


def _unknown_names(day: Day, outcome: Outcome) -> Iterator[str]:
    legs = outcome.legs
    if outcome.pickups and not legs:
        yield "the outcome has pickups but no legs, which a day of this format needs"
    for name in sorted({leg.job for leg in legs} - {job.id for job in day.jobs}):
        yield f"{name} is not a job of this day"
    escorts = {name for leg in legs for name in leg.escorts}
    for name in sorted(escorts - {escort.id for escort in day.escorts}):
        yield f"{name} has no shift on this day"
    places = {code for leg in legs for code in (leg.origin, leg.destination)}
    for code in sorted(places - day.walks.index.keys()):
        yield f"{code} is not a place of this day"


def _route_faults(journey: Journey, transport: Transport) -> Iterator[str]:
    job, legs = journey
    yield from readiness_faults(job, legs[0].start)
    if legs[0].origin != job.origin or not journey.is_complete:
        yield f"{job.id} was not taken from {job.origin} to {job.destination}"
    if any(leg.end < leg.start for leg in legs):
        yield f"{job.id} has a leg that ends before it starts"
    for before, after in pairwise(legs):
        code = before.destination
        if after.origin != code or after.start < before.end:
            yield f"{job.id} was not waiting at {after.origin} at {after.start}"
        if (place := transport.handovers.get(transport.direct.index[code])) is None:
            yield f"{job.id} was left at {code}, which is not a handover place"
        elif place.open_until(before.end) is None:
            yield f"{job.id} was left at {code} at {before.end}, when it was closed"


def _escorts_on_foot(job: Job, leg_number: int) -> int:
    return 1 if job.transfer_only and leg_number else job.escorts


def _team_faults(journey: Journey, crew: Mapping[str, Escort]) -> Iterator[str]:
    job, legs = journey
    for number, leg in enumerate(legs):
        team = [crew[name] for name in leg.escorts if name in crew]
        if any(escort.vehicle for escort in team):
            yield from team_faults(job, 1, leg.escorts)
            if job.is_attended and leg is legs[-1]:
                yield f"{job.id} may not be left alone, so its last leg must be on foot"
        else:
            yield from team_faults(job, _escorts_on_foot(job, number), leg.escorts)
            for escort in team:
                yield from skill_faults(job, escort)


def _duties(journey: Journey, transport: Transport, rules: Rules) -> Iterator[tuple[str, _Duty]]:
    (job, legs), index = journey, transport.direct.index
    for leg, stage in zip(legs, journey.stages(transport, rules), strict=True):
        pickup = Stop(0, index[leg.origin], True, at=leg.start)
        set_down = stops_of(stage, index[leg.destination])[1]._replace(at=leg.end)
        released = release_time(leg.end, job.due, job.stay and leg is legs[-1])
        is_exclusive = job.is_attended or (job.escorts > 1 and not job.transfer_only)
        for position, name in enumerate(dict.fromkeys(leg.escorts)):
            if position and job.transfer_only:
                # The second escort helps where the passenger is met, and goes no further.
                freed = leg.start + TRANSFER_SECONDS
                yield name, _Duty(job, pickup, Stop(0, pickup.place, False, at=freed), freed, True)
            else:
                yield name, _Duty(job, pickup, set_down, released, is_exclusive)


def _capacity_faults(journeys: Sequence[Journey], day: Day) -> Iterator[str]:
    moves: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for job, legs in journeys:
        people = 1 + job.companions
        for before, after in pairwise(legs):
            moves[before.destination] += [(before.end, people), (after.start, -people)]
    for place in day.layout.places:
        if place.capacity is not None:
            in_order = sorted(moves[place.code])
            present = accumulate(change for _, change in in_order)
            for (at, change), people in zip(in_order, present, strict=True):
                if change > 0 and people > place.capacity:
                    yield f"{place.code} holds {place.capacity} people and had {people} at {at}"


def _shift_faults(
    escort: Escort, duties: Sequence[_Duty], transport: Transport, rules: Rules
) -> Iterator[str]:
    for job, pickup, set_down, released, _ in duties:
        if not rules.fits_shift(pickup.at, released, escort.end):
            yield f"{escort.id}'s shift ends too soon for {job.id}"
        if not all(transport.admits(escort.bound_to, stop.place) for stop in (pickup, set_down)):
            yield f"{escort.id} left their zones for {job.id}"


def _in_order(
    duties: Sequence[_Duty], pauses: Sequence[_Pause]
) -> list[_Pause | tuple[_Duty, Stop]]:
    """At one moment: set-downs, then legs that take no time, then breaks, then pickups."""
    events: list[tuple[int, int, _Pause | tuple[_Duty, Stop]]] = []
    for duty in duties:
        start, end = duty.pickup.at, duty.set_down.at
        events.append((start, 3 if start < end else 1, (duty, duty.pickup)))
        events.append((max(start, end), 0 if start < end else 1, (duty, duty.set_down)))
    events += [(pause.start, 2, pause) for pause in pauses]
    return [event for *_, event in sorted(events, key=lambda each: each[:2])]


def _timeline_faults(
    escort: Escort, duties: Sequence[_Duty], pauses: Sequence[_Pause], transport: Transport
) -> Iterator[str]:
    mode, busy_until = transport.modes[escort.mode], escort.start
    position = TripPosition(mode.ways.index[escort.place], escort.start)
    aboard: list[_Duty] = []
    for event in _in_order(duties, pauses):
        if isinstance(event, _Pause):
            if aboard or event.start < busy_until:
                yield f"{escort.id} is not free at {event.start} for a break"
            # A break may be taken anywhere on the way to the next pickup.
            position = TripPosition(position.place, position.at + event.seconds)
            busy_until = event.start + event.seconds
            continue
        duty, stop = event
        if stop.is_pickup:
            aboard.append(duty)
            if not _has_room(mode, aboard):
                yield f"{escort.id} has no room for {duty.job.id}"
        else:
            aboard.remove(duty)
        remaining = [each.set_down for each in aboard]
        if stop.at < max(busy_until, stop_times(mode, position, [stop, *remaining])[0]):
            action = "pick up" if stop.is_pickup else "set down"
            yield f"{escort.id} cannot {action} {duty.job.id} by {stop.at}"
        if not stop.is_pickup:
            # Passengers set down together share the longest handling among them.
            shared = position.handled if position.place == stop.place else None
            stop = stop._replace(handling=max(stop.handling, shared or 0), at=duty.released)
        position = leaving(mode, stop, remaining)
        busy_until = position.at


def _has_room(mode: Mode, aboard: Sequence[_Duty]) -> bool:
    if not mode.is_driven and len(aboard) > 1 and any(duty.is_exclusive for duty in aboard):
        return False
    loads = (mode.load_of(duty.job.mobility, duty.job.companions) for duty in aboard)
    return Load.total(loads).fits(mode.capacity)
