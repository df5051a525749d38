"""What an outcome's pickups imply, and whether they could have happened."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from airports.rules.walking import Walks
from dispatch.rules.times import Rules, release_time
from dispatch.simulation.day import RIDES_FORMAT, Day, Escort, Job, Outcome, Pickup
from dispatch.simulation.journeys import Journey, journeys_of


class PlayedJob(NamedTuple):
    """A job as it stood at its pickup, or at the end of the day if it had none."""

    job: Job
    pickup: Pickup | None = None
    delivered: int | None = None
    released: int | None = None


class _Duty(NamedTuple):
    """A job or, without one, a break."""

    start: int
    end: int
    job: Job | None = None


def walk_seconds(walks: Walks, origin: str, destination: str) -> int:
    return walks.between(walks.index[origin], walks.index[destination])


def finish_times(job: Job, pickup_at: int, walks: Walks, rules: Rules) -> tuple[int, int]:
    """Return when the passenger is delivered, and when the escorts are free."""
    walk = walk_seconds(walks, job.origin, job.destination)
    delivered = pickup_at + rules.carry_seconds(walk, job.handling)
    return delivered, release_time(delivered, job.due, job.stay)


def played_jobs(day: Day, outcome: Outcome, rules: Rules) -> list[PlayedJob]:
    """Return what became of each of the day's jobs, in their order."""
    if day.format == RIDES_FORMAT:
        return [played_journey(journey) for journey in journeys_of(day, outcome)]
    pickups = {pickup.job: pickup for pickup in outcome.pickups}
    return [
        PlayedJob(job, made, *finish_times(job, made.at, day.walks, rules))
        if (made := pickups.get(job.id))
        else PlayedJob(job)
        for job in day.jobs_as_of({name: pickup.at for name, pickup in pickups.items()})
    ]


def played_journey(journey: Journey) -> PlayedJob:
    """A passenger who was left short of the destination counts as one who was never met."""
    job, legs = journey
    if not journey.is_complete:
        return PlayedJob(job)
    pickup, end = Pickup(job=job.id, at=legs[0].start, escorts=legs[0].escorts), legs[-1].end
    return PlayedJob(job, pickup, end, release_time(end, job.due, job.stay))


def faults(day: Day, outcome: Outcome, rules: Rules) -> Iterator[str]:
    """Yield a sentence for each impossible thing in an outcome of the first format."""
    jobs = {job.id for job in day.jobs}
    for name, count in Counter(pickup.job for pickup in outcome.pickups).items():
        if name not in jobs:
            yield f"{name} is not a job of this day"
        elif count > 1:
            yield f"{name} has {count} pickups"

    duties, break_starts = defaultdict(list), defaultdict(list)
    for job, pickup, _, released in played_jobs(day, outcome, rules):
        if pickup and released is not None:
            yield from readiness_faults(job, pickup.at)
            yield from team_faults(job, job.escorts, pickup.escorts)
            for name in set(pickup.escorts):
                duties[name].append(_Duty(pickup.at, released, job))
    for taken in outcome.breaks:
        break_starts[taken.escort].append(taken.start)

    for name in sorted(duties.keys() - {escort.id for escort in day.escorts}):
        yield f"{name} has no shift on this day"
    for escort in day.escorts:
        starts, timeline = sorted(break_starts[escort.id]), duties[escort.id]
        yield from break_faults(escort, starts)
        for pause, start in zip(escort.breaks, starts, strict=False):
            timeline.append(_Duty(start, start + pause.seconds))
        timeline.sort(key=lambda duty: (duty.start, duty.end))
        yield from _timeline_faults(escort, timeline, day.walks, rules)


def break_faults(escort: Escort, starts: Sequence[int]) -> Iterator[str]:
    """Yield what is wrong with starting the shift's breaks at these times, which are in order."""
    if len(starts) != len(escort.breaks):
        yield f"{escort.id} has {len(escort.breaks)} breaks and took {len(starts)}"
    for pause, start in zip(escort.breaks, starts, strict=False):
        if start < pause.earliest or start > pause.latest:
            yield f"{escort.id}'s break at {start} is outside its window"


def readiness_faults(job: Job, pickup_at: int) -> Iterator[str]:
    if job.cancelled:
        yield f"{job.id} was already cancelled at its pickup"
    if pickup_at < job.ready or pickup_at < job.announced:
        yield f"{job.id} was not yet announced and ready at its pickup"


def team_faults(job: Job, needed: int, escorts: Sequence[str]) -> Iterator[str]:
    if not len(escorts) == len(set(escorts)) == needed:
        yield f"{job.id} needs {needed} escorts and had {', '.join(escorts) or 'none'}"


def skill_faults(job: Job, escort: Escort) -> Iterator[str]:
    for skill in sorted(set(job.skills) - set(escort.skills)):
        yield f"{escort.id} lacks the skill {skill!r} for {job.id}"


def _timeline_faults(
    escort: Escort, timeline: Sequence[_Duty], walks: Walks, rules: Rules
) -> Iterator[str]:
    place, busy_until = escort.place, escort.start
    # The idle time since the last job, in which the escort could have walked towards the next.
    idle = 0
    for start, end, job in timeline:
        idle += start - busy_until
        if start < busy_until:
            yield f"{escort.id} is not free at {start} for {job.id if job else 'a break'}"
        elif job and idle < walk_seconds(walks, place, job.origin):
            yield f"{escort.id} cannot walk to {job.id} by {start}"
        busy_until = end
        if job is None:
            continue
        place, idle = job.destination, 0
        yield from skill_faults(job, escort)
        if not rules.fits_shift(start, end, escort.end):
            yield f"{escort.id}'s shift ends too soon for {job.id}"
