"""A rough model of a day, thousands of times quicker than the simulator. No Django.

It only ranks rosters: jobs are served in order of urgency by the escort who can start soonest. Only
the simulator decides whether a roster meets the standard.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from airports.rules.standards import ECAC, Standard, target_seconds
from dispatch.rules.times import Rules
from dispatch.simulation.day import Day, Escort
from dispatch.simulation.shifts import SLOT_SECONDS, busy_spans

IntTable = NDArray[np.int64]

NEVER = 10**9
# The columns of the tables of jobs and of shifts.
READY, KNOWN, ORIGIN, DESTINATION, WORK, DUE, STAY, ESCORTS, NEEDS, FIRST, LAST = range(11)
START, END, PLACE, SKILLS, EARLIEST, LATEST, PAUSE = range(7)

# The planner pairs escorts with jobs better than this model does, so its empty walks are shorter.
WALK_SHARE = 0.75
JITTER_SECONDS = 240
MISSED_LOSS = 200.0
MAX_SKILLS = 62


class RoughModel(NamedTuple):
    # Copies of the days' jobs with randomly shifted times, so that a roster is not overfitted.
    copies: list[IntTable]
    walks: NDArray[np.int32]
    places: dict[str, int]
    skills: dict[str, int]
    overtime: int

    def shift_table(self, escorts: Sequence[Escort]) -> IntTable:
        rows = []
        for escort in escorts:
            end = NEVER if escort.end is None else escort.end
            holds = sum(self.skills.get(skill, 0) for skill in set(escort.skills))
            # Several breaks count as one, in the window of the first.
            window = (
                (escort.breaks[0].earliest, escort.breaks[0].latest) if escort.breaks else (0, 0)
            )
            rest = sum(pause.seconds for pause in escort.breaks)
            rows.append((escort.start, end, self.places[escort.place], holds, *window, rest))
        return np.array(rows, dtype=np.int64).reshape(-1, 7)

    def loss(self, shifts: IntTable, weights: NDArray[np.float64], slot_seconds: int) -> float:
        """Return how badly these shifts serve the days, with a weight for each slot of time."""
        shifts = shifts[shifts[:, START].argsort(kind="stable")]
        return sum(
            _loss(jobs, shifts, self.walks, self.overtime, weights, slot_seconds)
            for jobs in self.copies
        ) / len(self.copies)


def rough_model_of(
    days: Sequence[Day],
    standard: Standard,
    rules: Rules,
    copies: int,
    seed: int,
    work_left: Sequence[float] = (),
) -> RoughModel:
    """Model days that share a layout. `work_left` is by slot the share that rides do not save."""
    names = sorted({skill for day in days for job in day.jobs for skill in job.skills})
    skills = {name: 1 << position % MAX_SKILLS for position, name in enumerate(names)}
    tables = [_job_table(day, standard, rules, skills) for day in days]
    for table in tables if work_left else ():
        shares = np.take(work_left, table[:, READY] // SLOT_SECONDS, mode="clip")
        table[:, WORK] = table[:, WORK] * shares
    random = np.random.default_rng(seed)
    blurred = []
    for number in range(max(copies, len(days))):
        jobs = tables[number % len(days)].copy()
        # Passengers off one flight stay together.
        _, group = np.unique(jobs[:, READY], return_inverse=True)
        moved = random.integers(-JITTER_SECONDS, JITTER_SECONDS + 1, len(jobs))[group, None]
        jobs[:, [READY, KNOWN, DUE]] += moved
        blurred.append(jobs[(jobs[:, READY] + jobs[:, FIRST] // 2).argsort(kind="stable")])
    walks, transport = days[0].walks, days[0].transport_at(rules.loaded_pace)
    # The model has no vehicles, so its escorts also walk where only a vehicle may go.
    driven = transport.direct.seconds if transport else walks.seconds
    empty_walks = (np.minimum(walks.seconds, driven) * WALK_SHARE).astype(np.int32).T.copy()
    return RoughModel(blurred, empty_walks, walks.index, skills, rules.overtime_seconds)


def _job_table(day: Day, standard: Standard, rules: Rules, skills: dict[str, int]) -> IntTable:
    rows, index = [], day.walks.index
    for job, delivered, _ in busy_spans(day, rules):
        targets = target_seconds(standard, job.kind, job.prebooked) or target_seconds(
            ECAC, job.kind, job.prebooked
        )
        possible = job.due is not None and delivered <= job.due
        rows.append(
            (
                *(job.ready, job.announced, index[job.origin], index[job.destination]),
                *(delivered - job.ready, job.due if possible else NEVER, job.stay and possible),
                *(job.escorts, sum({skills[name] for name in job.skills})),
                *(max(targets[0], 60), max(targets[-1], 60)),
            )
        )
    return np.array(rows, dtype=np.int64).reshape(-1, 11)


@njit(cache=True, nogil=True)
def _loss(
    jobs: IntTable,
    shifts: IntTable,
    walks_to: NDArray[np.int32],
    overtime: int,
    weights: NDArray[np.float64],
    slot_seconds: int,
) -> float:
    free, place, pause = shifts[:, START].copy(), shifts[:, PLACE].copy(), shifts[:, PAUSE].copy()
    crew, rested = np.zeros(2, np.int64), np.zeros(2, np.bool_)
    total, first_on_duty = 0.0, 0
    for job in jobs:
        ready, work, walks = job[READY], job[WORK], walks_to[job[ORIGIN]]
        while first_on_duty < len(shifts) and shifts[first_on_duty, END] < ready - job[LAST]:
            first_on_duty += 1
        pickup, stays_until = ready, job[DUE] if job[STAY] else 0
        for member in range(job[ESCORTS]):
            best, best_start = NEVER, NEVER
            for escort in range(first_on_duty, len(shifts)):
                if shifts[escort, START] > best:
                    break
                if free[escort] > best or (member == 1 and escort == crew[0]):
                    continue
                if job[NEEDS] & ~shifts[escort, SKILLS]:
                    continue
                walk = walks[place[escort]]
                start = max(pickup, max(free[escort], job[KNOWN]) + walk)
                rests = False
                if pause[escort]:
                    back = max(free[escort], shifts[escort, EARLIEST]) + pause[escort] + walk
                    rests = back <= start or max(start + work, stays_until) > shifts[escort, LATEST]
                    start = max(start, back) if rests else start
                end = shifts[escort, END]
                if start > end or max(start + work, stays_until) > end + overtime:
                    continue
                # Prefer a short walk, and keep escorts with skills for the jobs that need them.
                cost = start + walk // 2 + (60 if shifts[escort, SKILLS] & ~job[NEEDS] else 0)
                if cost < best:
                    best, best_start, crew[member], rested[member] = cost, start, escort, rests
            pickup = best_start
            if pickup == NEVER:
                break

        weight = weights[min(max(ready, 0) // slot_seconds, len(weights) - 1)]
        if pickup + work > job[DUE]:
            total += weight * MISSED_LOSS
            continue
        for member in range(job[ESCORTS]):
            escort = crew[member]
            free[escort], place[escort] = max(pickup + work, stays_until), job[DESTINATION]
            if rested[member]:
                pause[escort] = 0
        wait = pickup - ready
        tail = wait / job[LAST]
        tail = 4 * tail * tail if tail < 2 else 16 + 4 * np.log(tail / 2) * 8
        total += weight * (min(wait / job[FIRST], 1.5) + tail)
    return total
