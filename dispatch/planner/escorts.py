"""A snapshot's escorts, as arrays."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from dispatch.planner.kernel import BARRED, NONE, OUTSIDE_ZONE, SUITS, Flags, Ints
from dispatch.planner.snapshot import Break, Escort, Job, Snapshot

# Later than any real time, and small enough to multiply exactly.
NEVER = 10**11
# Time for one more update between a job's end and the close of a break's window.
_BREAK_MARGIN = 60

T = TypeVar("T")
Place = TypeVar("Place", int, Ints)
# For each place that a demand visits, the zones that it is in.
Zones = tuple[frozenset[str], ...]


class Requirement(NamedTuple):
    """What a demand asks of its escort."""

    skills: frozenset[str] = frozenset()
    forbidden: frozenset[int] = frozenset()
    zones: Zones = ()

    @property
    def digest(self) -> int:
        return stable_hash(self.skills, self.forbidden, *self.zones)


class EscortArrays:
    """The escorts who are free within the horizon, or pinned, in the snapshot's order.

    Each array has one extra entry at the end, for an escort who is not yet known. So the index
    `NONE` gives an escort with every skill and no limits.
    """

    def __init__(self, snapshot: Snapshot, horizon: int, pinned: set[int]) -> None:
        last = snapshot.now + horizon
        self.escorts = [e for e in snapshot.escorts if e.free_at <= last or e.id in pinned]
        unknown = Escort(NONE, 0, NEVER)
        ids, places, free_at, ends, skills, breaks, jobs, headings, _, _, *zones = zip(
            *self.escorts, unknown, strict=True
        )
        self.positions = dict(zip(ids, range(len(self.escorts)), strict=False))
        self.ids = np.array(ids, np.int64)
        self.places = np.array(places, np.int64)
        self.free_at = np.maximum(np.array(free_at, np.int64), snapshot.now)
        self.goals = np.array(
            [
                job if job is not None else -NEVER if place is None else standby_goal(place)
                for job, place in zip(jobs, headings, strict=True)
            ],
            np.int64,
        )
        self.shift_end = np.array([NEVER if end is None else end for end in ends], np.int64)
        self.last_release = self.shift_end + snapshot.rules.overtime_seconds

        windows, window_of = distinct(breaks)
        table = np.array([_next_break(pending) for pending in windows], np.int64)[window_of].T
        self.break_earliest, self.break_latest, self.break_seconds, later_break = table.copy()

        # The last moment at which a job may end before the next break, or the one after it.
        self.break_limit = self.break_latest - _BREAK_MARGIN
        self.later_limit = later_break - _BREAK_MARGIN

        # Each is an escort's skills, the zones to which they are bound, and those they prefer.
        self._skill_sets, self._skill_set_of = distinct(list(zip(skills, *zones, strict=True)))
        self.scarce_skills = self._scarcities()[self._skill_set_of]
        self.skill_hashes = np.array([stable_hash(*s) for s in self._skill_sets])[
            self._skill_set_of
        ]

    def __len__(self) -> int:
        return len(self.escorts)

    def _scarcities(self) -> Ints:
        """Return each skill set's scarcity: up to 10 for each rare skill, 0 for one all have."""
        counts = np.bincount(self._skill_set_of[:-1], minlength=len(self._skill_sets)).tolist()
        holders: Counter[str] = Counter()
        skill_sets = [skills for skills, _, _ in self._skill_sets]
        for skills, count in zip(skill_sets, counts, strict=True):
            holders.update(dict.fromkeys(skills, count))
        points = {skill: 10 * (1 - count / len(self)) ** 2 for skill, count in holders.items()}
        return np.array([round(sum(map(points.__getitem__, each))) for each in skill_sets])

    def misfits(self, needs: Requirement) -> NDArray[np.uint8]:
        """Return how well each escort suits a demand."""
        misfits = BARRED * self.barred_from(needs.skills, needs.forbidden).astype(np.uint8)
        return np.maximum(misfits, self.zone_misfits(needs.zones)) if needs.zones else misfits

    def zone_misfits(self, zones: Zones) -> NDArray[np.uint8]:
        def is_outside(own: frozenset[str]) -> bool:
            return bool(own) and any(map(own.isdisjoint, zones))

        by_set = [
            BARRED if is_outside(bound_to) else OUTSIDE_ZONE if is_outside(prefers) else SUITS
            for _, bound_to, prefers in self._skill_sets
        ]
        return np.array(by_set, np.uint8)[self._skill_set_of]

    def barred_from(self, skills: frozenset[str], forbidden: frozenset[int]) -> Flags:
        """Return who lacks one of these skills or is forbidden."""
        barred = np.array([not skills <= held for held, _, _ in self._skill_sets])[
            self._skill_set_of
        ]
        barred[[self.positions[id_] for id_ in forbidden if id_ in self.positions]] = True
        barred[NONE] = False
        return barred


def standby_goal(place: Place) -> Place:
    """Return the goal of standing by at a place: a negative number, so never a job's id."""
    return NONE - 1 - place


def zones_of(snapshot: Snapshot, *places: int) -> Zones:
    zones = snapshot.transport.zones if snapshot.transport else None
    return tuple(dict.fromkeys(zones[p] for p in places if p in zones)) if zones else ()


def requirement_of(job: Job, snapshot: Snapshot) -> Requirement:
    return Requirement(job.skills, job.forbidden, zones_of(snapshot, job.origin, job.destination))


def last_release(escort: Escort, snapshot: Snapshot) -> int:
    """Return the last moment at which the work in hand may end, for the shift and next break."""
    shift_end = NEVER if escort.shift_end is None else escort.shift_end
    break_limit = _next_break(escort.breaks)[1] - _BREAK_MARGIN
    return min(shift_end + snapshot.rules.overtime_seconds, break_limit)


def pinned_escorts(jobs: Iterable[Job]) -> set[int]:
    return {escort for job in jobs if job.pinned for escort in job.pinned}


def distinct(values: Sequence[T]) -> tuple[list[T], np.ndarray]:
    """Return the different values, and each value's position among them."""
    positions = {value: position for position, value in enumerate(dict.fromkeys(values))}
    return list(positions), np.fromiter(map(positions.__getitem__, values), np.int64, len(values))


@lru_cache(maxsize=1024)
def stable_hash(*sets: frozenset[str] | frozenset[int]) -> int:
    """Return a hash of these sets that is the same in every process, unlike `hash`."""
    text = repr([sorted(members) for members in sets])
    return int.from_bytes(blake2b(text.encode(), digest_size=7).digest())


@lru_cache(maxsize=4096)
def _next_break(pending: tuple[Break, ...]) -> tuple[int, int, int, int]:
    """Return the next break's window and length, and the latest start of the one after it."""
    if not pending:
        return NEVER, NEVER, 0, NEVER
    latest = later = NEVER
    # Each break must start in time to leave room for those that follow.
    for pause in reversed(pending):
        latest, later = min(pause.latest, latest - pause.seconds), latest
    return pause.earliest, max(latest, pause.earliest), pause.seconds, later
