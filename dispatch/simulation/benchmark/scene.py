"""A busy airport of a chosen size, caught in mid-shift."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from dispatch.planner import CostProfile, Plan, Planner, Snapshot
from dispatch.planner.profiles import PROFILES, Profile
from dispatch.simulation.clock import Simulation
from dispatch.simulation.day import DAY_FORMAT, Day, Escort, Job, Layout
from dispatch.simulation.traffic import TRANSFER, Zones

_HANDLING = 10 * 60
_WARM_UP_MINUTES = 45
# The share of the escorts' time that is spent with passengers, as at a hub's peak.
_BUSY = 0.8
_PAIRS = 0.07
_UNANNOUNCED = 0.15


class Scene(NamedTuple):
    profiles: Mapping[CostProfile, Profile]
    # One a minute, as the planner's own orders brought them about.
    snapshots: list[Snapshot]
    # The planner's state after each.
    states: list[bytes]


class _Enough(Exception):
    pass


class _Recorder:
    def __init__(self, scene: Scene, minutes: int) -> None:
        self.scene, self.minutes, self.planner = scene, minutes, Planner(scene.profiles)

    def update(self, snapshot: Snapshot) -> Plan:
        plan = self.planner.update(snapshot)
        if snapshot.now >= 60 * _WARM_UP_MINUTES:
            self.scene.snapshots.append(snapshot)
            self.scene.states.append(self.planner.dumps())
        if len(self.scene.states) > self.minutes:
            raise _Enough
        return plan


def busy_scene(layout: Layout, escorts: int, open_jobs: int, minutes: int) -> Scene:
    """Play a steady stream of passengers, announced so far ahead that `open_jobs` are known.

    The horizon is stretched to match, so that every one of them is in the network.
    """
    random, gates, walks = Random(0), Zones.of(layout).gates, layout.walks
    among = [walks.index[gate] for gate in gates]
    work = (2 * walks.seconds[among][:, among].mean() + _HANDLING) * (1 + _PAIRS)
    per_minute = 60 * _BUSY * escorts / work
    notice = round(open_jobs / per_minute / (1 - _UNANNOUNCED))
    length = _WARM_UP_MINUTES + minutes + notice + 1
    jobs = []
    for number in range(round(per_minute * length)):
        ready, pair = random.randrange(length), random.random() < _PAIRS
        booked = random.random() >= _UNANNOUNCED
        origin, destination = random.sample(gates, 2)
        job = {
            "id": f"J{number}",
            "kind": "connection",
            "announced": 60 * max(ready - notice, 0) if booked else 60 * ready,
            "ready": 60 * ready,
            "from": origin,
            "to": destination,
            "handling": _HANDLING,
            "due": 60 * (ready + random.randint(75, 180)),
            "prebooked": booked,
            "escorts": 1 + pair,
            "skills": (TRANSFER,) * pair,
        }
        jobs.append(Job.model_validate(job))
    staff = tuple(
        Escort(id=f"E{n}", place=random.choice(gates), start=0, skills=(TRANSFER,) * bool(n % 3))
        for n in range(escorts)
    )
    day = Day(format=DAY_FORMAT, layout=layout, escorts=staff, jobs=tuple(jobs))
    profiles = {key: replace(each, horizon=60 * notice) for key, each in PROFILES.items()}
    scene = Scene(profiles, [], [])
    with suppress(_Enough):
        Simulation(day, _Recorder(scene, minutes), lookahead=60 * notice).run()
    return scene
