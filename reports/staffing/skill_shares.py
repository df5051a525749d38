"""How many of a roster's shifts ask for each skill. No Django."""

from collections import Counter
from collections.abc import Collection, Sequence

from dispatch.rules.times import Rules
from dispatch.simulation.day import Day
from dispatch.simulation.shifts import busy_spans

LEAST_SHARE = 0.5
# Jobs that need a skill come in bursts, so their share of the work understates the need.
BURSTINESS = 3
GOLDEN_RATIO = (5**0.5 - 1) / 2


def trained_shares(days: Sequence[Day], staff: Sequence[Collection[str]]) -> dict[str, float]:
    """Return the share of the staff who hold each skill, raised where the work needs more."""
    total, needing = 1, Counter[str]()
    for day in days:
        for span in busy_spans(day, Rules()):
            total += (seconds := sum(end - start for start, end in span.duties))
            needing.update(dict.fromkeys(span.job.skills, seconds))
    return {
        skill: max(
            sum(skill in held for held in staff) / len(staff),
            BURSTINESS * seconds / total,
            LEAST_SHARE,
        )
        for skill, seconds in needing.items()
        if staff
    }


def is_trained(number: int, share: float) -> bool:
    """Spread a share evenly over numbered shifts. One with a rare skill has the common ones too."""
    return number * GOLDEN_RATIO % 1 < share
