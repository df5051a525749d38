"""A roster for a coming date, tested on fresh days and set against the current one. No Django."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from dispatch.rules.scoring import Score
from dispatch.simulation.day import Day, Escort
from dispatch.simulation.documents import Document
from dispatch.simulation.shifts import SLOT_SECONDS, on_duty
from reports.staffing.roster import Done, Roster, RosterResult, RosterSearch, RosterTrial
from reports.staffing.search import OnProgress, part_of


class ForecastBasis(Document):
    """What a forecast was made from."""

    flights: int
    booked: int
    expected: int
    past_days: int


class ProposalTrial(RosterTrial):
    # Which roster to play on the fresh days, once the search is over.
    check: Literal["proposed", "current"] | None = None


class Proposal(Roster):
    demand: ForecastBasis
    current: tuple[Escort, ...]
    # The last evening's shifts that run into the date. Both rosters have them.
    carried_over: tuple[Escort, ...]
    # Escorts with a passenger in each half hour, if nobody waits.
    work: tuple[float, ...]
    fresh_scores: tuple[Score, ...]
    current_scores: tuple[Score, ...]


class ProposalSearch(RosterSearch):
    trial_type = ProposalTrial

    demand: ForecastBasis
    current: tuple[Escort, ...]
    # More days from the same forecast, which the search does not see.
    fresh_days: tuple[Day, ...]

    def next_round(self, done: Done) -> list[RosterTrial]:
        if len(_searched(done)) < len(done):
            return []
        if trials := super().next_round(done):
            return trials
        return [
            ProposalTrial(starts=self.best(done).starts, check="proposed"),
            ProposalTrial(starts=(), check="current"),
        ]

    def run(self, trial: RosterTrial, progress: OnProgress) -> RosterResult:
        if not (check := _check(trial)):
            return super().run(trial, progress)
        proposed = self.roster(trial.starts)
        shifts = proposed if check == "proposed" else self.current
        scores = [
            self.play(
                day.with_escorts([*day.escorts, *shifts]),
                "flow",
                part_of(progress, number, len(self.fresh_days)),
            )[1]
            for number, day in enumerate(self.fresh_days)
        ]
        return RosterResult(starts=trial.starts, scores=tuple(scores), trouble=())

    def findings(self, done: Done) -> Proposal:
        (_, proposed), (_, current) = done[-2:]
        return Proposal(
            **dict(super().findings(_searched(done))),
            demand=self.demand,
            current=self.current,
            carried_over=self.days[0].escorts,
            work=tuple(self.work().round(2)),
            fresh_scores=proposed.scores,
            current_scores=current.scores,
        )

    def expected_trials(self) -> int:
        return super().expected_trials() + 2


def shortfall(proposed: Sequence[Escort], current: Sequence[Escort]) -> list[Escort]:
    """Return the fewest proposed shifts that bring `current` up to the proposal.

    That is: as many on duty in every half hour, on foot and with each kind of vehicle, in all and
    with each skill.
    """
    missing = [
        shift
        for mode in {shift.mode for shift in proposed}
        for shift in _shortfall(
            *([s for s in own if s.mode == mode] for own in (proposed, current))
        )
    ]
    return [shift for shift in proposed if shift in missing]


def _shortfall(proposed: Sequence[Escort], current: Sequence[Escort]) -> list[Escort]:
    slots = max(shift.end or 0 for shift in proposed) // SLOT_SECONDS + 1
    hours = np.array([on_duty([shift], slots) for shift in proposed]).T
    constraints = []
    for wanted in [set(), *({name} for name in {s for shift in proposed for s in shift.skills})]:
        able = hours * [wanted <= set(shift.skills) for shift in proposed]
        there = on_duty([shift for shift in current if wanted <= set(shift.skills)], slots)
        constraints.append(LinearConstraint(able, able.sum(axis=1) - there))
    ones = np.ones(len(proposed))
    chosen = milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=constraints).x
    return [shift for shift, taken in zip(proposed, chosen, strict=True) if taken > 0.5]


def _check(trial: RosterTrial) -> str | None:
    return trial.check if isinstance(trial, ProposalTrial) else None


def _searched(done: Done) -> Done:
    return [(trial, result) for trial, result in done if not _check(trial)]
