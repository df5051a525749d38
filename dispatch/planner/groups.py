"""Passengers as they are pooled: a group is one passenger, or those of a party who go together."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from airports.rules.transport import Mode
from dispatch.planner.routes import Routes, Traveller, is_attended, load_of
from dispatch.planner.snapshot import Job

# A party's members wait for each other only this long.
_LONGEST_WAIT_FOR_OTHERS = 20 * 60


@dataclass(eq=False, slots=True)
class Group:
    jobs: tuple[Job, ...]
    traveller: Traveller
    # The ids of those who are still being brought to `origin`.
    awaited: frozenset[int]
    origin: int
    ready: int
    pinned: frozenset[int]
    forbidden: frozenset[int]

    @classmethod
    def of(cls, jobs: Sequence[Job], routes: Routes, awaited: Collection[int] = ()) -> Self:
        return cls(
            tuple(jobs),
            routes.traveller(*jobs),
            frozenset(job.id for job in jobs if job.id in awaited),
            jobs[0].origin,
            max(job.ready for job in jobs),
            frozenset().union(*(job.pinned for job in jobs)),
            frozenset().union(*(job.forbidden for job in jobs)),
        )


def groups_of(
    jobs: Iterable[Job],
    awaited: Collection[int],
    routes: Routes,
    can_stay_together: Callable[[Group], bool],
) -> Iterator[Group]:
    """Yield the groups among these jobs. A party that cannot stay together is divided."""
    parties = defaultdict(list)
    for job in sorted(jobs, key=lambda job: (job.ready, job.id)):
        key = job.id if job.party is None else (job.party, job.origin, job.destination)
        parties[key].append(job)
    for members in parties.values():
        while members:
            last = members[0].ready + _LONGEST_WAIT_FOR_OTHERS
            group = Group.of([job for job in members if job.ready <= last], routes, awaited)
            while len(group.jobs) > 1 and not can_stay_together(group):
                group = Group.of(group.jobs[:-1], routes, awaited)
            yield group
            members = members[len(group.jobs) :]


def shares_on_foot(job: Job) -> bool:
    return job.escorts == 1 and not is_attended(job)


def passengers_by_escort(mode: Mode, jobs: Sequence[Job]) -> list[list[Job]]:
    """Return the passengers of each escort that these jobs need. A pair has the same one."""
    if mode.is_driven:
        return [list(jobs)]
    shared: list[list[Job]] = []
    for job in filter(shares_on_foot, jobs):
        roomy = (team for team in shared if load_of(mode, [*team, job]).fits(mode.capacity))
        if team := next(roomy, None):
            team.append(job)
        else:
            shared.append([job])
    return shared + [[job] for job in jobs if not shares_on_foot(job) for _ in range(job.escorts)]
