"""The places at which a group's next leg may end: its destination, and some handover places."""

from collections import Counter
from collections.abc import Iterable, Mapping

from airports.rules.transport import ON_FOOT, Mode
from dispatch.planner.groups import Group
from dispatch.planner.legs import stops_of
from dispatch.planner.routes import NextLeg
from dispatch.planner.snapshot import Job
from dispatch.planner.trip_costs import TripCosts
from dispatch.rules.handovers import LONGEST_DELAY
from dispatch.rules.trips import TripPosition, stop_times

# A handover that is not needed leaves time to get there late, and then to wait, before closing.
_CLOSING_MARGIN = 2 * LONGEST_DELAY


class LegEnds:
    def __init__(
        self, costs: TripCosts, now: int, left: Iterable[Job], modes_of: Mapping[int, str]
    ) -> None:
        """`left` are the jobs that wait at a handover place or are being brought to one.

        `modes_of` has each escort's mode.
        """
        self._costs, self._transport = costs, costs.transport
        self._now, self._modes_of = now, modes_of
        self._people: Counter[int] = Counter()
        for job in left:
            self._people[job.origin] += 1 + job.companions
        self._reserved: dict[Group, int] = {}
        self._legs: dict[Group, tuple[list[NextLeg], list[NextLeg]]] = {}

    def of(self, group: Group, mode: Mode) -> tuple[int, ...]:
        """An early group goes to a lounge, as long as one has room."""
        if group not in self._legs:
            self._legs[group] = self._worth_trying(group)
        for legs in self._legs[group]:
            if roomy := [leg for leg in legs if self._has_room(group, leg.to)]:
                return tuple(leg.to for leg in roomy if leg.mode == mode.name)
        return ()

    def reserve(self, group: Group, place: int) -> None:
        """Count a group towards a handover place's capacity, instead of any earlier one."""
        if (earlier := self._reserved.pop(group, None)) is not None:
            self._people[earlier] -= _people(group)
        if place != group.traveller.destination:
            self._reserved[group] = place
            self._people[place] += _people(group)

    def _has_room(self, group: Group, place: int) -> bool:
        if place == group.traveller.destination or self._reserved.get(group) == place:
            return True
        capacity = self._transport.handovers[place].capacity
        return capacity is None or self._people[place] + _people(group) <= capacity

    def _worth_trying(self, group: Group) -> tuple[list[NextLeg], list[NextLeg]]:
        """Return the legs to lounges in which the group would wait, and its usual legs."""
        legs = self._costs.routes.next_legs(group.origin, group.traveller)
        fixed = self._fixed_modes(group)
        legs = [leg for leg in legs if leg.mode in fixed] or legs
        fewest = min((leg.legs_after for leg in legs), default=0)
        legs = [leg for leg in legs if self._is_open(group, leg, 0)]
        may_wait = group.jobs[0].due is not None and not self._is_in_lounge(group)
        return [leg for leg in legs if may_wait and self._is_early(group, leg)], [
            leg
            for leg in legs
            if leg.legs_after == fewest
            or (leg.legs_after == fewest + 1 and self._may_be_worth_it(group, leg))
        ]

    def _fixed_modes(self, group: Group) -> set[str | None]:
        """Return the modes of pinned escorts, or of one who is on the way to a handover place.

        Changing back and forth between modes would use up the time that such a group may lose.
        """
        job = group.jobs[0]
        if (
            not group.pinned
            and job.deliver_by is not None
            and (sent := self._costs.held.get(job.id))
        ):
            return {sent.mode}
        return {self._modes_of.get(escort) for escort in group.pinned}

    def _may_be_worth_it(self, group: Group, leg: NextLeg) -> bool:
        """Say whether a handover that is not needed may be worth it. A journey has one at most."""
        transport, goal = self._transport, group.traveller.destination
        if group.jobs[0].deliver_by is not None:
            return False
        if group.traveller.stay and not transport.handovers[leg.to].staffed:
            return False
        direct = transport.direct.between
        detour = direct(group.origin, leg.to) + direct(leg.to, goal) - direct(group.origin, goal)
        if detour > self._costs.profile.detour or not self._is_open(group, leg, _CLOSING_MARGIN):
            return False
        onward = self._costs.routes.next_legs(leg.to, group.traveller)
        modes = {leg.mode, *(each.mode for each in onward if each.legs_after < leg.legs_after)}
        return modes != {ON_FOOT}

    def _is_in_lounge(self, group: Group) -> bool:
        place = self._transport.handovers.get(group.origin)
        return bool(place and place.staffed and group.jobs[0].deliver_by is not None)

    def _is_early(self, group: Group, leg: NextLeg) -> bool:
        if not (leg.legs_after and self._transport.handovers[leg.to].staffed):
            return False
        at = self._arrival(group, leg)
        return all(self._costs.fetch_time(job, leg.to, at) for job in group.jobs)

    def _is_open(self, group: Group, leg: NextLeg, seconds: int) -> bool:
        """Say whether the leg's end is open when they would get there, and for so much longer."""
        if not leg.legs_after or (place := self._transport.handovers[leg.to]).hours is None:
            return True
        at = self._arrival(group, leg)
        return (place.open_until(at) or at) > at + seconds

    def _arrival(self, group: Group, leg: NextLeg) -> int:
        start = TripPosition(group.origin, max(group.ready, self._now))
        stops = stops_of(group.jobs[0], leg.to)
        return stop_times(self._transport.modes[leg.mode], start, stops)[-1]


def _people(group: Group) -> int:
    return sum(1 + job.companions for job in group.jobs)
