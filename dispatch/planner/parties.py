"""Passengers as they are pooled: a party travels together, and most are one passenger."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from airports.rules.transport import ON_FOOT, Mode
from dispatch.planner.routes import Routes, Traveller, is_attended, load_of
from dispatch.planner.snapshot import Escort, Job

# A party's members wait for each other only this long.
_LONGEST_WAIT_FOR_OTHERS = 20 * 60
# A party that needs more escorts on foot is divided, since they would seldom all be free at once.
_MOST_ESCORTS = 4


@dataclass(eq=False, slots=True)
class Party:
    jobs: tuple[Job, ...]
    traveller: Traveller
    # They are still being brought to `origin`.
    is_awaited: bool
    origin: int
    ready: int
    pinned: frozenset[int]
    forbidden: frozenset[int]


def parties_of(
    jobs: Iterable[Job], awaited: Collection[int], routes: Routes, escorts: Sequence[Escort]
) -> Iterator[Party]:
    """Yield the parties among these jobs. One that cannot be kept together is divided."""
    groups = defaultdict(list)
    for job in sorted(jobs, key=lambda job: (job.ready, job.id)):
        groups[job.id if job.party is None else (job.party, job.origin, job.destination)].append(
            job
        )
    for members in groups.values():
        while members:
            origin, last = members[0].origin, members[0].ready + _LONGEST_WAIT_FOR_OTHERS
            together = [job for job in members if job.ready <= last]
            traveller = _traveller(together, routes, escorts)
            while len(together) > 1 and not routes.next_legs(origin, traveller):
                together.pop()
                traveller = _traveller(together, routes, escorts)
            yield Party(
                tuple(together),
                traveller,
                any(job.id in awaited for job in together),
                origin,
                together[-1].ready,
                frozenset().union(*(job.pinned for job in together)),
                frozenset().union(*(job.forbidden for job in together)),
            )
            members = members[len(together) :]


def shares_on_foot(job: Job) -> bool:
    return job.escorts == 1 and not is_attended(job)


def teams_for(mode: Mode, jobs: Sequence[Job]) -> list[list[Job]]:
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


def _traveller(jobs: Sequence[Job], routes: Routes, escorts: Sequence[Escort]) -> Traveller:
    traveller = routes.traveller(*jobs)
    if len(jobs) == 1:
        return traveller
    skills = frozenset().union(*(job.skills for job in jobs))
    able = sum(escort.mode == ON_FOOT and skills <= escort.skills for escort in escorts)
    if len(teams_for(routes.transport.modes[ON_FOOT], jobs)) <= min(able, _MOST_ESCORTS):
        return traveller
    return traveller._replace(modes=traveller.modes - {ON_FOOT})
