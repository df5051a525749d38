"""A past day played again, with other staffing, vehicles, lounges or policy. No Django."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from statistics import fmean
from typing import Self

import numpy as np

from dispatch.rules.scoring import Result, Score
from dispatch.rules.times import Rules
from dispatch.simulation.day import Day, Escort, Layout
from dispatch.simulation.documents import Document
from dispatch.simulation.score import RidesScore, results_of
from dispatch.simulation.shifts import HOUR, SLOT_SECONDS, standard_shift, work_done, workload
from reports.staffing.fleet import SHIFT_SLOTS, FleetVehicle, driver_shift, starting_place
from reports.staffing.search import OnProgress, Policy, Search


class Scenario(Document):
    policy: Policy = "flow"
    # Shifts to add or, below zero, to take away.
    shift_change: int = 0
    # When those shifts start. With None, their starts are spread like those of the day's shifts.
    start: int | None = None
    # The kind of one more vehicle. It gets a driver for one shift, from `start` if that is given.
    vehicle: str | None = None
    # The code of a place that becomes a staffed lounge, always open and never full.
    lounge: str | None = None


class Replay(Document):
    # The shifts that start on the date, and their whole length. Older studies have no hours.
    shifts: int
    hours: float | None = None
    hours_after_midnight: float = 0
    score: Score
    # Mean minutes, by the hour of the day in which passengers were ready.
    hourly_waits: dict[int, float]
    # Only in a replay of a day with rides.
    mean_journey_minutes: float | None = None
    hours_with_passengers: float | None = None

    @classmethod
    def of(cls, shifts: int, score: Score, results: Iterable[Result], zero: float = 0) -> Self:
        waits = defaultdict(list)
        for result in results:
            if result.wait is not None and not result.missed:
                waits[int((result.ready - zero) // HOUR)].append(result.wait / 60)
        hourly = {hour: round(fmean(found), 2) for hour, found in sorted(waits.items())}
        return cls(shifts=shifts, score=score, hourly_waits=hourly)

    def with_hours(self, shifts: Sequence[Escort], midnight: int) -> Self:
        spans = [(shift.start, shift.end or midnight) for shift in shifts]
        late = sum(max(end - max(start, midnight), 0) for start, end in spans)
        hours = sum(end - start for start, end in spans) / HOUR
        figures = {"hours": round(hours, 1), "hours_after_midnight": round(late / HOUR, 1)}
        return self.model_copy(update={"shifts": len(shifts), **figures})


class Savings(Document):
    """What the change takes off the unchanged replay. Below zero, it adds."""

    missed: int
    mean_wait_minutes: float
    mean_journey_minutes: float
    hours_with_passengers: float

    @classmethod
    def between(cls, before: Replay, after: Replay) -> Self | None:
        if before.mean_journey_minutes is None:
            return None

        def less(old: float | None, new: float | None) -> float:
            return round((old or 0) - (new or 0), 2)

        return cls(
            missed=before.score.missed - after.score.missed,
            mean_wait_minutes=less(before.score.mean_wait_minutes, after.score.mean_wait_minutes),
            mean_journey_minutes=less(before.mean_journey_minutes, after.mean_journey_minutes),
            hours_with_passengers=less(before.hours_with_passengers, after.hours_with_passengers),
        )


class WhatIf(Document):
    recorded: Replay
    # The day's own shifts, simulated. Compare with this: simulated escorts lose no time.
    replayed: Replay
    changed: Replay
    # Shifts from the evening before. They work in all three replays, but are not in their counts.
    carried_over: int = 0
    # Only for a day with rides.
    saved: Savings | None = None


Done = Sequence[tuple[Scenario, Replay]]


class WhatIfSearch(Search[Scenario, Replay]):
    trial_type = Scenario
    result_type = Replay

    day: Day
    recorded: Replay
    scenario: Scenario
    # The ids of the evening before's shifts, of which the day holds only the end.
    carried_over: tuple[str, ...] = ()
    midnight: int = 24 * HOUR

    def next_round(self, done: Done) -> list[Scenario]:
        return [] if done else [Scenario(), self.scenario]

    def run(self, trial: Scenario, progress: OnProgress) -> Replay:
        shifts = restaffed(self.day, trial.shift_change, trial.start, self.carried_over)
        day = self.day.with_escorts(shifts)
        if trial.vehicle:
            day = with_vehicle(day, trial.vehicle, trial.start, self.rules)
        if trial.lounge:
            day = with_lounge(day, trial.lounge)
        outcome, score = self.play(day, trial.policy, progress)
        replay = Replay.of(0, score, results_of(day, outcome, self.rules))
        if isinstance(score, RidesScore):
            figures = {
                "mean_journey_minutes": round(score.mean_journey_minutes, 2),
                "hours_with_passengers": round(
                    float(work_done(day, outcome).sum()) * SLOT_SECONDS / HOUR, 2
                ),
            }
            replay = replay.model_copy(update=figures)
        return self._staffed(replay, day)

    def findings(self, done: Done) -> WhatIf:
        (_, replayed), (_, changed) = done
        return WhatIf(
            recorded=self._staffed(self.recorded, self.day),
            replayed=replayed,
            changed=changed,
            carried_over=len(self.carried_over),
            saved=Savings.between(replayed, changed),
        )

    def _staffed(self, replay: Replay, day: Day) -> Replay:
        return replay.with_hours(_whole_shifts(day, self.carried_over), self.midnight)

    def expected_trials(self) -> int:
        return 2


def _whole_shifts(day: Day, carried_over: Collection[str]) -> list[Escort]:
    return [shift for shift in day.escorts if shift.id not in carried_over]


def with_vehicle(day: Day, kind: str, start: int | None, rules: Rules) -> Day:
    """Add a driver's shift, by default in the busiest hours."""
    if start is None:
        work = np.pad(workload(day, rules), (0, SHIFT_SLOTS))
        start = int(np.convolve(work, np.ones(SHIFT_SLOTS), "valid").argmax()) * SLOT_SECONDS
    by_kind = sorted(day.escorts, key=lambda shift: shift.vehicle != kind)
    place = starting_place(day.layout, kind, (shift.place for shift in by_kind))
    assert place is not None
    shift = driver_shift(day, "+driver", FleetVehicle(kind=kind, place=place), start)
    return day.with_escorts([*day.escorts, shift])


def with_lounge(day: Day, code: str) -> Day:
    lounge = {"handover": True, "staffed": True, "capacity": None, "hours": None}
    places = (p.model_copy(update=lounge) if p.code == code else p for p in day.layout.places)
    # A new layout, since a copy would keep the ways that were found for the old one.
    layout = Layout(places=tuple(places), corridors=day.layout.corridors)
    return day.model_copy(update={"layout": layout})


def restaffed(
    day: Day, change: int, start: int | None, carried_over: Collection[str] = ()
) -> list[Escort]:
    """Return the day's shifts with some added or taken away. Those carried over all stay.

    So do the drivers', because their number depends on the vehicles.
    """
    on_foot = (shift for shift in _whole_shifts(day, carried_over) if not shift.vehicle)
    shifts = sorted(on_foot, key=lambda shift: shift.start)
    count = min(-change, len(shifts)) if change < 0 else change
    if start is None and shifts:
        spread = [shifts[(2 * n + 1) * len(shifts) // (2 * count)] for n in range(count)]
        added = [shift.model_copy(update={"id": f"+{n}"}) for n, shift in enumerate(spread)]
        dropped = spread
    else:
        at = min(job.ready for job in day.jobs) if start is None else start
        place = shifts[0].place if shifts else day.jobs[0].origin
        skills = {skill for job in day.jobs for skill in job.skills}
        added = [standard_shift(f"+{n}", place, at, skills) for n in range(count)]
        dropped = sorted(shifts, key=lambda shift: abs(shift.start - at))[:count]
    if change >= 0:
        return [*day.escorts, *added]
    gone = {shift.id for shift in dropped}
    return [shift for shift in day.escorts if shift.id not in gone]
