"""The measurements. Times are CPU seconds, so that a busy machine distorts them less."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from statistics import median
from time import process_time
from typing import NamedTuple, TypeVar

import numpy as np

from dispatch.planner import Planner, Snapshot
from dispatch.planner.kernel import Arcs, Floats, Ints
from dispatch.rules.scoring import Score
from dispatch.simulation.benchmark.rivals import (
    ResolvingPlanner,
    cost_matrix,
    scipy_solver,
    solvers,
)
from dispatch.simulation.benchmark.scene import Scene
from dispatch.simulation.clock import Simulation
from dispatch.simulation.day import Day

_NEW_JOBS_A_MINUTE = 3

T = TypeVar("T")


class CostsDiffer(Exception):
    """Another solver found another cost than the planner's."""


class Update(NamedTuple):
    """One kind of update, or the medians of several."""

    # Re-pricing and augmenting alone, with the arcs derived on the way.
    repair: float
    # SciPy on the same network, once, with the cost matrix already built.
    scipy: float
    # From snapshot to plan: incrementally, and with the matrix built and solved by SciPy.
    whole: float
    whole_with_scipy: float


@dataclass(frozen=True, slots=True)
class Figures:
    escorts: int
    jobs: int
    # Each solver on one and the same network.
    solvers: dict[str, float]
    new_job: Update
    minute: Update
    rebuild: float
    state_bytes: int
    load_and_save: float


class _TimedPlanner(Planner):
    repair_seconds = 0.0

    def repair(self, arcs: Arcs, supply_prints: Ints, demand_prints: Ints) -> None:
        self.repair_seconds += timed(partial(super().repair, arcs, supply_prints, demand_prints))[0]


def timed(action: Callable[[], T]) -> tuple[float, T]:
    started = process_time()
    result = action()
    return process_time() - started, result


def measure(scene: Scene) -> Figures:
    """Time each kind of update in the scene, and check every cost against the other solvers'."""
    last, state = scene.snapshots[-1], scene.states[-1]
    fresh = Planner(scene.profiles)
    rebuild, _ = timed(partial(fresh.update, last))
    costs = cost_matrix(fresh.arcs)
    minutes = zip(scene.states, scene.snapshots[1:], strict=False)
    return Figures(
        escorts=len(last.escorts),
        jobs=len(last.jobs),
        solvers={name: _checked(each(costs), costs, fresh) for name, each in solvers().items()},
        new_job=_medians([_update(scene, *sample) for sample in _new_jobs(scene)]),
        minute=_medians([_update(scene, *sample) for sample in minutes]),
        rebuild=rebuild,
        state_bytes=len(state),
        load_and_save=median(timed(lambda: Planner.loads(state).dumps())[0] for _ in range(21)),
    )


def play_both_ways(day: Day) -> Iterator[tuple[str, float, Score]]:
    """Play a day with the planner, and again with SciPy in place of each repair."""
    for name, planner in (("incremental", Planner()), ("SciPy each time", ResolvingPlanner())):
        simulation = Simulation(day, planner)
        seconds, _ = timed(simulation.run)
        yield name, seconds, simulation.score()


def peak_megabytes() -> float | None:
    """Return the most memory that this process has held, where the system says."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _new_jobs(scene: Scene) -> Iterator[tuple[bytes, Snapshot]]:
    """Yield states, each with its own snapshot plus one job of those announced next.

    They are spread from the passenger who is ready at once to the one booked furthest ahead.
    """
    for state, (before, after) in zip(scene.states, pairwise(scene.snapshots), strict=False):
        known, shift = {job.id for job in before.jobs}, after.now - before.now
        news = sorted((job for job in after.jobs if job.id not in known), key=lambda job: job.ready)
        for position in np.linspace(0, len(news) - 1, min(_NEW_JOBS_A_MINUTE, len(news))):
            job = news[int(position)]
            yield state, replace(before, jobs=[*before.jobs, job._replace(ready=job.ready - shift)])


def _update(scene: Scene, state: bytes, snapshot: Snapshot) -> Update:
    planner = _TimedPlanner.loads(state, scene.profiles)
    whole, _ = timed(partial(planner.update, snapshot))
    building, costs = timed(partial(cost_matrix, planner.arcs))
    scipy = _checked(scipy_solver(costs), costs, planner)
    repair = planner.repair_seconds
    return Update(repair, scipy, whole, whole - repair + building + scipy)


def _checked(solve: Callable[[], Ints], costs: Floats, planner: Planner) -> float:
    """Return how long a solver takes, having checked that its cost is the planner's."""
    seconds, sources = timed(solve)
    demands = np.arange(len(costs))
    if excess := (costs[demands, planner.flow.sources] - costs[demands, sources]).sum():
        raise CostsDiffer(f"The planner's flow costs {excess:+.0f} beside the other solver's.")
    return seconds


def _medians(samples: list[Update]) -> Update:
    return Update._make(map(median, zip(*samples, strict=True)))
