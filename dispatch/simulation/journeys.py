"""Each job's legs in an outcome of the second format, and what the rules make of them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from airports.rules.transport import Transport
from dispatch import planner
from dispatch.planner.legs import picked_up, rest_of
from dispatch.rules.times import Rules
from dispatch.simulation.day import Day, Job, LegTravelled, Outcome


class Journey(NamedTuple):
    """A job as it stood at its first pickup, or at the end of the day, and its legs in order."""

    job: Job
    legs: tuple[LegTravelled, ...]

    @property
    def is_complete(self) -> bool:
        return bool(self.legs) and self.legs[-1].destination == self.job.destination

    def stages(self, transport: Transport, rules: Rules) -> Iterator[planner.Job]:
        """Yield what is left of the job at the start of each leg."""
        job, index = self.job, transport.direct.index
        stage = planner.Job(
            0,
            index[job.origin],
            index[job.destination],
            job.ready,
            job.handling,
            job.due,
            job.stay,
            handling_first=job.kind == "departure",
        )
        for leg in self.legs:
            yield (stage := picked_up(stage, leg.start, transport))
            stage = rest_of(stage, index[leg.destination], leg.end, transport, rules)

    def was_held_up(self, transport: Transport, rules: Rules) -> bool:
        """Say whether a passenger who was delivered lost more time than the limit allows."""
        *_, last = self.stages(transport, rules)
        return last.deliver_by is not None and self.legs[-1].end > last.deliver_by


def journeys_of(day: Day, outcome: Outcome) -> list[Journey]:
    """Return one for each of the day's jobs. A leg that names an unknown place is left out."""
    legs, places = defaultdict(list), day.walks.index
    for leg in sorted(outcome.legs, key=lambda leg: (leg.start, leg.end)):
        if leg.origin in places and leg.destination in places:
            legs[leg.job].append(leg)
    pickups = {name: first.start for name, (first, *_) in legs.items()}
    return [Journey(job, tuple(legs[job.id])) for job in day.jobs_as_of(pickups)]
