"""The places at which a party's next leg may end: its destination, and some handover places."""

from collections import Counter
from collections.abc import Iterable, Mapping

from airports.rules.transport import ON_FOOT, Mode
from dispatch.planner.legs import stops_of
from dispatch.planner.parties import Party
from dispatch.planner.routes import NextLeg
from dispatch.planner.snapshot import Job
from dispatch.planner.trip_costs import TripCosts
from dispatch.rules.handovers import LONGEST_DELAY
from dispatch.rules.trips import TripPosition, stop_times


class LegEnds:
    def __init__(
        self, costs: TripCosts, now: int, left: Iterable[Job], modes_of: Mapping[int, str]
    ) -> None:
        """`left` are the jobs that wait at a handover place or are being brought to one.

        `modes_of` has each escort's mode.
        """
        self._costs, self._transport, self._now, self._modes_of = (
            costs,
            costs.transport,
            now,
            modes_of,
        )
        self._people: Counter[int] = Counter()
        for job in left:
            self._people[job.origin] += 1 + job.companions
        self._reserved: dict[Party, int] = {}
        self._legs: dict[Party, tuple[list[NextLeg], list[NextLeg]]] = {}

    def of(self, party: Party, mode: Mode) -> tuple[int, ...]:
        """An early party goes to a lounge, as long as one has room."""
        if party not in self._legs:
            self._legs[party] = self._worth_trying(party)
        for legs in self._legs[party]:
            if roomy := [leg for leg in legs if self._has_room(party, leg.to)]:
                return tuple(leg.to for leg in roomy if leg.mode == mode.name)
        return ()

    def reserve(self, party: Party, place: int) -> None:
        """Count a party towards a handover place's capacity, instead of any earlier one."""
        if (earlier := self._reserved.pop(party, None)) is not None:
            self._people[earlier] -= _people(party)
        if place != party.traveller.destination:
            self._reserved[party] = place
            self._people[place] += _people(party)

    def _has_room(self, party: Party, place: int) -> bool:
        if place == party.traveller.destination or self._reserved.get(party) == place:
            return True
        capacity = self._transport.handovers[place].capacity
        return capacity is None or self._people[place] + _people(party) <= capacity

    def _worth_trying(self, party: Party) -> tuple[list[NextLeg], list[NextLeg]]:
        """Return the legs to lounges in which the party would wait, and its usual legs."""
        legs = self._costs.routes.next_legs(party.origin, party.traveller)
        fixed = self._fixed_modes(party)
        legs = [leg for leg in legs if leg.mode in fixed] or legs
        fewest = min((leg.legs_after for leg in legs), default=0)
        legs = [leg for leg in legs if self._is_open(party, leg)]
        may_wait = party.jobs[0].due is not None and not self._is_in_lounge(party)
        return [leg for leg in legs if may_wait and self._is_early(party, leg)], [
            leg
            for leg in legs
            if leg.legs_after == fewest
            or (leg.legs_after == fewest + 1 and self._may_pay(party, leg))
        ]

    def _fixed_modes(self, party: Party) -> set[str | None]:
        """Return the modes of pinned escorts, or of one who is on the way to a handover place.

        Changing back and forth between modes would use up the time that such a party may lose.
        """
        job = party.jobs[0]
        if (
            not party.pinned
            and job.deliver_by is not None
            and (sent := self._costs.held.get(job.id))
        ):
            return {sent.mode}
        return {self._modes_of.get(escort) for escort in party.pinned}

    def _may_pay(self, party: Party, leg: NextLeg) -> bool:
        """Say whether a handover that is not needed may be worth it. A journey has one at most."""
        transport, goal = self._transport, party.traveller.destination
        if party.jobs[0].deliver_by is not None:
            return False
        if party.traveller.stay and not transport.handovers[leg.to].staffed:
            return False
        direct = transport.direct.between
        detour = direct(party.origin, leg.to) + direct(leg.to, goal) - direct(party.origin, goal)
        if detour > self._costs.profile.detour:
            return False
        onward = self._costs.routes.next_legs(leg.to, party.traveller)
        modes = {leg.mode, *(each.mode for each in onward if each.legs_after < leg.legs_after)}
        return modes != {ON_FOOT}

    def _is_in_lounge(self, party: Party) -> bool:
        place = self._transport.handovers.get(party.origin)
        return bool(place and place.staffed and party.jobs[0].deliver_by is not None)

    def _is_early(self, party: Party, leg: NextLeg) -> bool:
        if not (leg.legs_after and self._transport.handovers[leg.to].staffed):
            return False
        at = self._arrival(party, leg)
        return all(self._costs.fetch_time(job, leg.to, at) for job in party.jobs)

    def _is_open(self, party: Party, leg: NextLeg) -> bool:
        """Say whether the place is open from their arrival until they should have left."""
        if not leg.legs_after or (place := self._transport.handovers[leg.to]).hours is None:
            return True
        at = self._arrival(party, leg)
        return (place.open_until(at) or at) >= at + 2 * LONGEST_DELAY

    def _arrival(self, party: Party, leg: NextLeg) -> int:
        start = TripPosition(party.origin, max(party.ready, self._now))
        stops = stops_of(party.jobs[0], leg.to)
        return stop_times(self._transport.modes[leg.mode], start, stops)[-1]


def _people(party: Party) -> int:
    return sum(1 + job.companions for job in party.jobs)
