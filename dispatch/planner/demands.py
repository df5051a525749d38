"""The table of demands (see `kernel`), and the demands for breaks and for standby posts."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np

from dispatch.planner.escorts import NEVER, EscortArrays, standby_goal
from dispatch.planner.kernel import NONE, Demand, Floats, Ints
from dispatch.planner.profiles import COMPULSORY, SECOND, Profile
from dispatch.planner.standby import MOST_POSTS, Posts

FIRST_RANK, LAST_RANK = -(2**53), 2**53
# Within this long of the end of its window, a break comes before everything but a pin.
_URGENT_BREAK_SECONDS = 5 * 60

_DEFAULTS = Demand(
    place=0, ready=0, not_before=0, carry=0, held_until=-NEVER, rank=0, job=NONE, goal=NONE,
    owner=NONE, wait_cost=0, walk_cost=0, skill_cost=0, redirection_cost=0,
    first_target=NEVER, second_target=NEVER, last_target=NEVER, partner_at=-NEVER,
    preboard_by=NEVER, board_by=NEVER, missed_cost=0, unserved_cost=0, pickups_span=0,
)  # fmt: skip
_DEFAULT_COLUMN = np.array(_DEFAULTS, np.float64)[:, None]
_ROWS = {name: row for row, name in enumerate(Demand._fields)}


class VertexKind(IntEnum):
    ESCORT = 0
    BREAK = 1
    JOB = 2
    POST = 3


def keys_of(kind: VertexKind, ids: Ints) -> Ints:
    """Return the numbers by which vertices are recognised from one update to the next.

    The last digits are left free to count the demands of one job, or the posts of one area.
    """
    return (ids * len(VertexKind) + int(kind)) * MOST_POSTS


@dataclass(slots=True)
class Demands:
    keys: Ints
    destinations: Ints
    # Each demand's row of `Requirements.misfits`. Row 0 suits everyone.
    requirements: Ints
    # How many demands start together.
    sizes: Ints
    table: Floats

    @classmethod
    def of(
        cls,
        keys: Ints,
        destinations: Ints,
        requirements: Ints | None = None,
        sizes: Ints | None = None,
        **fields: Any,
    ) -> Self:
        table = _DEFAULT_COLUMN.repeat(len(keys), axis=1)
        for name, value in fields.items():
            table[_ROWS[name]] = value
        requirements = np.zeros(len(keys), np.int64) if requirements is None else requirements
        sizes = np.ones(len(keys), np.int64) if sizes is None else sizes
        return cls(keys, destinations, requirements, sizes, table)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        return cls(
            np.concatenate([part.keys for part in parts]),
            np.concatenate([part.destinations for part in parts]),
            np.concatenate([part.requirements for part in parts]),
            np.concatenate([part.sizes for part in parts]),
            np.concatenate([part.table for part in parts], axis=1),
        )

    def repeated(self, positions: Ints) -> "Demands":
        """Return the demands at these positions. Repeats come together, and get their own keys."""
        keys = self.keys[positions]
        for repeat in range(1, self.sizes.max(initial=1)):
            keys[repeat:] += positions[repeat:] == positions[:-repeat]
        rest = self.destinations[positions], self.requirements[positions], self.sizes[positions]
        return Demands(keys, *rest, self.table.take(positions, axis=1))

    def reserve(self, positions: Ints, escorts: list[int]) -> None:
        """Let only the given escort take each of these demands, whatever their skills or limits."""
        self.table[_ROWS["owner"], positions], self.requirements[positions] = escorts, 0


def break_demands(staff: EscortArrays, due: Ints, profile: Profile) -> Demands:
    """Return a demand for the next break of each escort in `due`.

    Putting a break off costs more as its window closes, so the flow takes it when there is little
    work.
    """
    earliest, latest = staff.break_earliest[due], staff.break_latest[due]
    start = np.maximum(staff.free_at[due], earliest)
    elapsed = (start - earliest) / np.maximum(latest - earliest, 1)
    reward = np.rint(profile.early_break + (profile.late_break - profile.early_break) * elapsed)
    return Demands.of(
        keys_of(VertexKind.BREAK, staff.ids[due]),
        staff.places[due],
        place=staff.places[due],
        ready=start,
        not_before=start,
        carry=staff.break_seconds[due],
        rank=FIRST_RANK + 1,
        owner=staff.ids[due],
        unserved_cost=np.where(
            start + _URGENT_BREAK_SECONDS >= latest, COMPULSORY, reward * SECOND
        ),
    )


def post_demands(posts: Posts, requirements: Ints, profile: Profile) -> Demands:
    wait_cost = np.rint(posts.chances * profile.standby_wait * SECOND)
    return Demands.of(
        keys_of(VertexKind.POST, posts.areas) + posts.turns,
        posts.places,
        requirements,
        place=posts.places,
        ready=posts.times,
        not_before=posts.times,
        carry=profile.usual_job,
        rank=LAST_RANK,
        goal=standby_goal(posts.places),
        redirection_cost=profile.standby_redirection * SECOND,
        wait_cost=wait_cost,
        walk_cost=round(profile.standby_walk * SECOND),
        unserved_cost=wait_cost * profile.standby_saving,
    )
