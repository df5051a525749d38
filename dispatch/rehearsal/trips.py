"""The taps of simulated escorts who work in trips, timed by `rules.trips`."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import datetime

from airports import clock
from airports.clock import from_seconds, to_seconds
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.rules.transport import Mode
from dispatch.live.queries import OpenTrip, open_trips
from dispatch.models import Assignment
from dispatch.rehearsal.taps import Card, PlannedTap, last_step, tap_of
from dispatch.rules.trips import Stop, TripPosition, count_aboard, leaving, stop_times, timed
from dispatch.services import modes, trip_stops
from dispatch.services.steps import Step

State = Assignment.State


class SimulatedTrips:
    """One reading of the open trips. `meeting` says what happens at a pickup."""

    def __init__(
        self,
        airport: Airport,
        teams: Iterable[list[Card]],
        human: Collection[int],
        meeting: Callable[[Card], Step],
    ) -> None:
        self.airport, self.human, self.meeting = airport, human, meeting
        self.terminal, self.now = terminal_of(airport), to_seconds(clock.now())
        self.teams = {team[0].job_id: team for team in teams}
        self.held: dict[int, dict[int, Card]] = defaultdict(dict)
        for card in (card for team in self.teams.values() for card in team):
            self.held[card.shift_id][card.job_id] = card

    def taps(self) -> Iterator[PlannedTap]:
        trips = [trip for trip in open_trips(self.airport.pk) if trip.shift_id in self.held]
        # Every acceptance comes first, since a pickup may fall in the same second as a partner's.
        for trip in trips:
            card = next(iter(self.held[trip.shift_id].values()))
            if card.state == State.OFFERED and card.escort_id not in self.human:
                yield tap_of(self.airport, card, Step.ACCEPT, card.offered_at)
        for trip in trips:
            card = next(iter(self.held[trip.shift_id].values()))
            if card.escort_id in self.human:
                continue
            if trip.stops:
                yield from self._on_trip(trip, modes.mode_named(self.airport, card.vehicle_kind))
            elif card.delivered_at and self._taps_for_team(card):
                yield last_step(self.airport, self.teams[card.job_id], card.delivered_at)

    def _on_trip(self, trip: OpenTrip, mode: Mode) -> Iterator[PlannedTap]:
        held, stops = self.held[trip.shift_id], trip_stops.stops_of(trip, self.terminal)
        # A passenger whose time was moved into the past is picked up now.
        stops = tuple(stop._replace(ready=max(stop.ready, self.now)) for stop in stops)
        position = trip_stops.position_of(trip, self.terminal)
        if not count_aboard(stops):
            position = self._start(held[stops[0].job])
        arrived, picked_up_at = position.at, None
        for number, stop in enumerate(timed(mode, position, stops)):
            if not trip_stops.has_time(stop, self.now):
                return  # With no way open, they wait where they are.
            card, at = held[stop.job], from_seconds(stop.at)
            if not stop.is_pickup:
                if self._taps_for_team(card):
                    is_last = number == len(stops) - 1
                    tap = self._set_down(card, at, is_last=is_last)
                    yield tap._replace(before_plan=stop.at != picked_up_at)
                arrived = stop.at
            else:
                if stop.place != position.place:
                    rest = [stop._replace(ready=0), *stops[number + 1 :]]
                    arrived = stop_times(mode, position, rest)[0]
                if not card.arrived_at:
                    yield tap_of(self.airport, card, Step.ARRIVED, from_seconds(arrived))
                if card.escorts_for_leg > 1:
                    yield from self._pair_pickup(card, stop, from_seconds(arrived))
                    return
                if (step := self.meeting(card)) != Step.PICKED_UP or card.kind == "boarding":
                    yield tap_of(self.airport, card, step, at)._replace(then_at=at)
                    return
                yield tap_of(self.airport, card, step, at)
                picked_up_at = stop.at
            position = leaving(mode, stop, stops[number + 1 :])

    def _set_down(self, card: Card, at: datetime, *, is_last: bool) -> PlannedTap:
        team = self.teams[card.job_id]
        if card.via_id:
            return tap_of(self.airport, card, Step.DELIVERED, at)._replace(needs_plan_at=at)
        aboard = card._replace(state=State.SERVING, stay=card.stay and not card.vehicle_kind)
        tap = last_step(self.airport, [aboard, *team[1:]], at)
        # As in a live airport, an escort who is free hears at once where to stand by.
        return tap._replace(needs_plan_at=tap.at if is_last else None)

    def _pair_pickup(self, card: Card, stop: Stop, arrived: datetime) -> Iterator[PlannedTap]:
        """Yield the pickup once both have arrived, and until then have the taps listed again."""
        team = self.teams[card.job_id]
        if not card.arrived_at:
            yield PlannedTap(arrived, lambda: None, then_at=arrived)
        elif self._taps_for_team(card) and len(team) > 1 and all(e.arrived_at for e in team):
            at = max(from_seconds(stop.at), *filter(None, (each.arrived_at for each in team)))
            yield tap_of(self.airport, card, self.meeting(card), at)._replace(then_at=at)

    def _start(self, card: Card) -> TripPosition:
        left_at = card.arrived_at or card.leaves_at or max(card.leave_at, card.place_at)
        return TripPosition(self.terminal.position[card.place_id], to_seconds(left_at))

    def _taps_for_team(self, card: Card) -> bool:
        """One of a pair taps for both, and leaves that to a partner who is a person."""
        team = self.teams[card.job_id]
        return card is team[0] and all(each.escort_id not in self.human for each in team)
