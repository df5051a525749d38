"""How long work takes, and when an escort is free again. Times are whole seconds."""

from dataclasses import dataclass
from enum import StrEnum

from airports.rules.walking import UNREACHABLE

# Jobs and shifts further off than this do not change what anyone should do now.
LOOK_AHEAD_SECONDS = 2 * 3600
SHORTEST_OVERRUN, LONGEST_OVERRUN = 60, 30 * 60


class CostProfile(StrEnum):
    PAPER = "paper"
    ECAC = "ecac"


@dataclass(frozen=True, slots=True)
class Rules:
    profile: CostProfile = CostProfile.ECAC
    loaded_pace: float = 2.0
    preboard_seconds: int = 15 * 60
    overtime_seconds: int = 15 * 60
    # How long before its departure a flight starts to board.
    boarding_seconds: int = 35 * 60

    def loaded_seconds(self, walk_seconds: int) -> int:
        """Return the time that a walk takes with a passenger."""
        return round(self.loaded_pace * walk_seconds)

    def carry_seconds(self, walk_seconds: int, handling_seconds: int) -> int:
        """Return the time from pickup to delivery."""
        return self.loaded_seconds(walk_seconds) + handling_seconds

    def known_carry_seconds(self, walk_seconds: int, handling_seconds: int) -> int:
        """Return the same, but with no way open only the handling, which is all that is known."""
        walk_seconds = 0 if walk_seconds == UNREACHABLE else walk_seconds
        return self.carry_seconds(walk_seconds, handling_seconds)

    def fits_shift(self, pickup: float, release: float, shift_end: int | None) -> bool:
        """Say whether a job starts within a shift, and ends within the overtime allowed."""
        if shift_end is None:
            return True
        return pickup <= shift_end and release <= shift_end + self.overtime_seconds


def release_time(delivery: int, due: int | None, stay: bool) -> int:
    """Return when a job's escorts are free: at the delivery or, if they stay, at the departure."""
    return max(delivery, due) if stay and due is not None else delivery


def expected_end(planned_end: int, now: int) -> int:
    """Return when a job will end. One that overruns is expected to go on for as long again."""
    if planned_end > now:
        return planned_end
    return now + min(max(now - planned_end, SHORTEST_OVERRUN), LONGEST_OVERRUN)
