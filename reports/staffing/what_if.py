"""A past day played again, with other staffing or another policy. No Django."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from statistics import fmean
from typing import Self

from dispatch.rules.scoring import Result, Score
from dispatch.simulation.day import Day, Escort
from dispatch.simulation.documents import Document
from dispatch.simulation.score import results_of
from dispatch.simulation.shifts import HOUR, standard_shift
from reports.staffing.search import OnProgress, Policy, Search


class Scenario(Document):
    policy: Policy = "flow"
    # Shifts to add or, below zero, to take away.
    shift_change: int = 0
    # When those shifts start. With None, their starts are spread like those of the day's shifts.
    start: int | None = None


class Replay(Document):
    # The shifts that start on the date, and their whole length. Older studies have no hours.
    shifts: int
    hours: float | None = None
    hours_after_midnight: float = 0
    score: Score
    # Mean minutes, by the hour of the day in which passengers were ready.
    hourly_waits: dict[int, float]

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


class WhatIf(Document):
    recorded: Replay
    # The day's own shifts, simulated. Compare with this: simulated escorts lose no time.
    replayed: Replay
    changed: Replay
    # Shifts from the evening before. They work in all three replays, but are not in their counts.
    carried_over: int = 0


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
        outcome, score = self.play(day, trial.policy, progress)
        return self._staffed(Replay.of(0, score, results_of(day, outcome, self.rules)), day)

    def findings(self, done: Done) -> WhatIf:
        (_, replayed), (_, changed) = done
        return WhatIf(
            recorded=self._staffed(self.recorded, self.day),
            replayed=replayed,
            changed=changed,
            carried_over=len(self.carried_over),
        )

    def _staffed(self, replay: Replay, day: Day) -> Replay:
        return replay.with_hours(_whole_shifts(day, self.carried_over), self.midnight)

    def expected_trials(self) -> int:
        return 2


def _whole_shifts(day: Day, carried_over: Collection[str]) -> list[Escort]:
    return [shift for shift in day.escorts if shift.id not in carried_over]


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
