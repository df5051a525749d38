"""Improves shifts' start times by simulated annealing on the rough model. No Django."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.simulation.day import Escort
from dispatch.simulation.shifts import SHIFT_SECONDS, SLOT_SECONDS
from reports.staffing.rough_model import EARLIEST, END, LATEST, START, RoughModel

TIMES = [START, END, EARLIEST, LATEST]
# The search starts by accepting moves that are this much worse, as a share of the loss.
TOLERANCE = 0.004


def improve_starts(
    model: RoughModel,
    fixed: Sequence[Escort],
    movable: Sequence[Escort],
    weights: NDArray[np.float64],
    moves: int,
    seed: int,
    progress: Callable[[float], None],
) -> list[int]:
    """Return better start times for the movable shifts, each in one of the slots of `weights`."""
    random = np.random.default_rng(seed)
    shifts, count = model.shift_table([*movable, *fixed]), len(movable)
    last_start = (len(weights) - 1) * SLOT_SECONDS
    best = shifts
    least = loss = model.loss(shifts, weights, SLOT_SECONDS)
    for move in range(moves if count else 0):
        if move % 100 == 0:
            progress(move / moves)
        starts = shifts[:count, START]
        offsets = np.clip(starts + _offsets(starts, random), 0, last_start) - starts
        moved = shifts.copy()
        moved[:count, TIMES] += offsets[:, None]
        after = model.loss(moved, weights, SLOT_SECONDS)
        if after <= loss * (1 + TOLERANCE * (1 - move / moves) * random.exponential()):
            shifts, loss = moved, after
            if loss < least:
                best, least = shifts, loss
    return best[:count, START].tolist()


def _offsets(starts: NDArray[np.int64], random: np.random.Generator) -> NDArray[np.int64]:
    """Draw a move: nudge a shift, alone or with the one that relieves it, or put it elsewhere."""
    offsets = np.zeros_like(starts)
    chosen, kind = random.integers(len(starts)), random.random()
    if kind < 0.15:
        offsets[chosen] = random.choice(starts) - starts[chosen]
        return offsets
    offsets[chosen] = SLOT_SECONDS * random.choice((-4, -2, -1, -1, 1, 1, 2, 4))
    if kind < 0.5:
        gap = np.abs(np.abs(starts - starts[chosen]) - SHIFT_SECONDS)
        offsets[random.choice(np.flatnonzero(gap <= gap.min() + SLOT_SECONDS))] = offsets[chosen]
    return offsets
