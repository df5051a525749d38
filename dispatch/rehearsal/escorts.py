"""Simulated escorts. They read the same tables as a phone would, and tap exactly on time."""

from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import partial

from django.db.models import Q

from airports import clock
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.walking import UNREACHABLE
from dispatch.models import Assignment, Presence, Shift
from dispatch.rehearsal.taps import Card, PlannedTap, last_step, tap_of, teams_at
from dispatch.rehearsal.trips import SimulatedTrips
from dispatch.services import duty, jobs
from dispatch.services.steps import Step

State = Assignment.State


class SimulatedEscorts:
    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        # The ids of escorts whom people are playing.
        self.human: Collection[int] = ()

    def taps(self, until: datetime) -> list[PlannedTap]:
        """Return the taps that can be foreseen up to `until`, in the order to make them."""
        teams = teams_at(self.airport)
        busy = {row.escort_id for team in teams for row in team}
        if transport_of(self.airport):
            on_jobs = SimulatedTrips(self.airport, teams, self.human, self.meeting).taps()
        else:
            on_jobs = (tap for team in teams for tap in self._on_job(team))
        taps = [
            *on_jobs,
            *self._between_jobs(busy, until),
            *self._sign_ins(until),
        ]
        return sorted((tap for tap in taps if tap.at <= until), key=lambda tap: tap.at)

    def meeting(self, held: Card) -> Step:
        """Return what happens when the escorts and the passenger should meet."""
        return Step.PICKED_UP

    def _on_job(self, team: list[Card]) -> Iterator[PlannedTap]:
        simulated = [held for held in team if held.escort_id not in self.human]
        lead, arrivals = team[0], []
        for held in simulated:
            if held.state == State.OFFERED:
                yield tap_of(self.airport, held, Step.ACCEPT, held.offered_at)
            if arrival := held.arrived_at or self._arrival(held):
                arrivals.append(arrival)
                if not held.arrived_at:
                    yield tap_of(self.airport, held, Step.ARRIVED, arrival)
        # One of a pair taps for both, and leaves that to a partner who is a person.
        needed = len(team) if lead.state == State.SERVING else lead.escorts_for_leg
        if len(arrivals) < needed:
            return
        if lead.state == State.SERVING:
            # With no way open, they wait where they are.
            if at := lead.delivered_at or lead.estimated_delivery_at:
                yield last_step(self.airport, team, at)
            return
        at = max(lead.ready_at, *arrivals)
        carry = jobs.carry_time(
            self.airport, lead.origin_id, lead.destination_id, lead.handling_seconds
        )
        yield tap_of(self.airport, lead, self.meeting(lead), at)._replace(then_at=at + carry)

    def _arrival(self, held: Card) -> datetime | None:
        walk = terminal_of(self.airport).seconds(held.place_id, held.origin_id)
        left_at = held.leaves_at or max(held.leave_at, held.place_at)
        return None if walk == UNREACHABLE else left_at + timedelta(seconds=walk)

    def _between_jobs(self, busy: set[int], until: datetime) -> Iterator[PlannedTap]:
        resting = Q(next_task=Presence.Task.BREAK, next_at__lte=until)
        for presence in Presence.objects.filter(
            resting | Q(shift__ends_at__lt=until), airport=self.airport, signed_out_at=None
        ):
            if presence.escort_id in busy or presence.escort_id in self.human:
                continue
            rested_at = presence.break_until or presence.signed_in_at
            start_break = partial(duty.start_break, self.airport, presence.escort)
            if presence.next_task == Presence.Task.BREAK and presence.next_at:
                yield PlannedTap(max(presence.next_at, rested_at), start_break)
            elif owed := presence.shift.breaks.filter(started_at=None).first():
                yield PlannedTap(max(owed.earliest, rested_at), start_break)
            else:
                over_at = max(presence.shift.ends_at + timedelta(seconds=1), rested_at)
                yield PlannedTap(over_at, partial(duty.sign_out, presence.shift))

    def _sign_ins(self, until: datetime) -> Iterator[PlannedTap]:
        for shift in Shift.objects.filter(
            airport=self.airport, starts_at__lte=until, ends_at__gt=clock.now(), presence=None
        ):
            escort = shift.escort
            if escort and escort.active and not shift.absent and escort.pk not in self.human:
                sign_in = partial(duty.sign_in, self.airport, escort)
                yield PlannedTap(
                    shift.starts_at, sign_in, before_plan=True, needs_plan_at=shift.starts_at
                )
