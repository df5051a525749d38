"""How much work a day holds, and the fewest standard shifts that cover it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d
from scipy.optimize import LinearConstraint, milp

from airports.rules.walking import UNREACHABLE
from dispatch.rules.handovers import TRANSFER_SECONDS
from dispatch.rules.times import Rules, release_time
from dispatch.simulation.checking import walk_seconds
from dispatch.simulation.day import Break, Day, Escort, Job, Outcome

HOUR = 3600
SHIFT_SECONDS = 8 * HOUR
BREAK = Break(earliest=5 * HOUR // 2, latest=11 * HOUR // 2, seconds=HOUR // 2)
# Shifts start on the half hour.
SLOT_SECONDS = HOUR // 2
# What rides save is averaged over this many slots.
SMOOTHED_SLOTS = 7


def standard_shift(name: str, place: str, start: int, skills: Iterable[str] = ()) -> Escort:
    """Return eight hours with a 30-minute break that starts 2.5 to 5.5 hours in."""
    pause = Break(
        earliest=start + BREAK.earliest, latest=start + BREAK.latest, seconds=BREAK.seconds
    )
    end = start + SHIFT_SECONDS
    return Escort(
        id=name, place=place, start=start, end=end, skills=tuple(sorted(skills)), breaks=(pause,)
    )


class Span(NamedTuple):
    """A job that is picked up the moment it is ready, and shares its escorts with nobody."""

    job: Job
    delivered: int
    released: int

    @property
    def duties(self) -> list[tuple[int, int]]:
        """When each of the job's escorts starts, and is free again."""
        ready = self.job.ready
        second = ready + TRANSFER_SECONDS if self.job.transfer_only else self.released
        return [(ready, self.released), (ready, second)][: self.job.escorts]


def busy_spans(day: Day, rules: Rules) -> list[Span]:
    """Return a span for each job that stands at the end of the day and has a route."""
    spans, transport = [], day.transport_at(rules.loaded_pace)
    for job in day.jobs_as_of():
        if transport:
            way = walk_seconds(transport.direct, job.origin, job.destination)
            delivered = job.ready + way + job.handling
        else:
            way = walk_seconds(day.walks, job.origin, job.destination)
            delivered = job.ready + rules.carry_seconds(way, job.handling)
        if not job.cancelled and way < UNREACHABLE:
            spans.append(Span(job, delivered, release_time(delivered, job.due, job.stay)))
    return spans


def workload(day: Day, rules: Rules) -> NDArray[np.float64]:
    """Return the mean number of escorts with a passenger in each slot, if nobody waits."""
    return mean_by_slot([(*duty, 1) for span in busy_spans(day, rules) for duty in span.duties])


def work_done(day: Day, outcome: Outcome) -> NDArray[np.float64]:
    """Return the mean number of escorts with anyone aboard in each slot, by the outcome's legs."""
    spans = []
    busy_until: dict[str, int] = defaultdict(int)
    stays_until = {(j.id, j.destination): j.due for j in day.jobs_as_of() if j.is_attended}
    for leg in sorted(outcome.legs, key=lambda leg: leg.start):
        end = max(leg.end, stays_until.get((leg.job, leg.destination)) or 0)
        for escort in leg.escorts:
            spans.append((max(leg.start, busy_until[escort]), end, 1))
            busy_until[escort] = max(busy_until[escort], end)
    return mean_by_slot(spans)


def work_left_by_rides(day: Day, outcome: Outcome, rules: Rules) -> NDArray[np.float64]:
    """Return for each slot the share of `workload` that the outcome took, at most all of it."""
    if not len(work := workload(day, rules)):
        return work
    taken = np.pad(work_done(day, outcome), (0, len(work)))[: len(work)]
    # One more escort on both sides keeps the share of a quiet hour near to one.
    taken, work = (uniform_filter1d(each, SMOOTHED_SLOTS) + 1 for each in (taken, work))
    return (taken / work).clip(max=1)


def on_duty(escorts: Iterable[Escort], slots: int) -> NDArray[np.float64]:
    """Return the mean number of these escorts on shift in each of the first slots."""
    close = slots * SLOT_SECONDS
    present = mean_by_slot([(e.start, close if e.end is None else e.end, 1) for e in escorts])
    return np.pad(present, (0, slots))[:slots]


def mean_by_slot(spans: Sequence[tuple[int, int, int]]) -> NDArray[np.float64]:
    """Return how many people are present in each slot, from (start, end, people) spans."""
    if not spans:
        return np.zeros(0)
    start, end, people = np.array(spans).T
    opens = np.arange(0, end.max(), SLOT_SECONDS)[:, None]
    overlap = np.minimum(end, opens + SLOT_SECONDS) - np.maximum(start, opens)
    return overlap.clip(min=0) @ people / SLOT_SECONDS


def cover(needed: NDArray[np.float64]) -> list[int]:
    """Return the start times of the fewest shifts that put `needed` escorts in each slot."""
    if not needed.any():
        return []
    slots = np.arange(len(needed))
    since_start = slots[:, None] - slots
    on_duty = (since_start >= 0) & (since_start < SHIFT_SECONDS // SLOT_SECONDS)
    ones = np.ones(len(slots))
    best = milp(ones, integrality=ones, constraints=LinearConstraint(on_duty, np.ceil(needed)))
    return [int(slot) * SLOT_SECONDS for slot in np.repeat(slots, best.x.round().astype(int))]
