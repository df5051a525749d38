"""Simulated escorts. They read the same tables as a phone would, and tap exactly on time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Q

from airports import clock
from airports.models import Airport
from airports.queries.terminal import terminal_of
from airports.rules.walking import UNREACHABLE
from dispatch.models import Assignment, Job, Presence, Shift
from dispatch.services import duty, jobs
from dispatch.services.steps import Step, take_step

State = Assignment.State

_HELD_FIELDS = (
    *("job_id", "escort_id", "state", "offered_at", "leave_at", "arrived_at"),
    *("job__kind", "job__prebooked", "job__escorts_needed", "job__origin_id"),
    *("job__destination_id", "job__handling_seconds", "job__stay", "job__ready_at", "job__due_at"),
    *("job__estimated_delivery_at", "job__delivered_at"),
    *("shift__presence__place_id", "shift__presence__place_at", "shift__presence__leaves_at"),
    "shift__presence__next_at",
)


class Tap(NamedTuple):
    at: datetime
    make: Callable[[], object]
    # It frees an escort or brings one in, so a plan made at the same second must know of it.
    before_plan: bool = False
    # When the escort that it frees needs an order from the plan.
    needs_plan_at: datetime | None = None
    # When the tap after it falls, if that cannot be listed until this one is made.
    then_at: datetime | None = None


class Crew:
    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        # The ids of escorts whom people are playing.
        self.human: Collection[int] = ()

    def taps(self, until: datetime) -> list[Tap]:
        """Return the taps that can be foreseen up to `until`, in the order to make them."""
        teams = defaultdict(list)
        held = Assignment.objects.open().filter(airport=self.airport)
        for row in held.values_list(*_HELD_FIELDS, named=True):
            teams[row.job_id].append(row)
        busy = {row.escort_id for team in teams.values() for row in team}
        taps = [
            *(tap for team in teams.values() for tap in self._on_job(team)),
            *self._between_jobs(busy, until),
            *self._sign_ins(until),
        ]
        return sorted((tap for tap in taps if tap.at <= until), key=lambda tap: tap.at)

    def meeting(self, held: Any) -> Step:
        """Return what happens when the escorts and the passenger should meet."""
        return Step.PICKED_UP

    def _on_job(self, team: list[Any]) -> Iterator[Tap]:
        simulated = [held for held in team if held.escort_id not in self.human]
        lead, arrivals = team[0], []
        for held in simulated:
            if held.state == State.OFFERED:
                yield self._tap(held, Step.ACCEPT, held.offered_at)
            if arrival := held.arrived_at or self._arrival(held):
                arrivals.append(arrival)
                if not held.arrived_at:
                    yield self._tap(held, Step.ARRIVED, arrival)
        # One of a pair taps for both, and leaves that to a partner who is a person.
        if len(arrivals) < lead.job__escorts_needed:
            return
        if lead.state == State.SERVING:
            # With no way open, they wait where they are.
            if lead.job__delivered_at or lead.job__estimated_delivery_at:
                yield self._parting(team)
            return
        at = max(lead.job__ready_at, *arrivals)
        carry = jobs.carry_time(
            self.airport, lead.job__origin_id, lead.job__destination_id, lead.job__handling_seconds
        )
        yield self._tap(lead, self.meeting(lead), at)._replace(then_at=at + carry)

    def _arrival(self, held: Any) -> datetime | None:
        walk = terminal_of(self.airport).seconds(
            held.shift__presence__place_id, held.job__origin_id
        )
        left_at = held.shift__presence__leaves_at or max(
            held.leave_at, held.shift__presence__place_at
        )
        return None if walk == UNREACHABLE else left_at + timedelta(seconds=walk)

    def _parting(self, team: list[Any]) -> Tap:
        lead = team[0]
        at = lead.job__delivered_at or lead.job__estimated_delivery_at
        boarding_at = max(at, lead.job__due_at or at)
        if lead.job__delivered_at:
            tap = self._tap(lead, Step.BOARDED, boarding_at)
        elif lead.job__kind == Job.Kind.BOARDING:
            tap = self._tap(lead, Step.BOARDED, at)
        elif lead.job__stay:
            return self._tap(lead, Step.DELIVERED, at)._replace(
                before_plan=True, then_at=boarding_at
            )
        else:
            tap = self._tap(lead, Step.DELIVERED, at)
        planned = filter(None, (held.shift__presence__next_at for held in team))
        return tap._replace(before_plan=True, needs_plan_at=min(planned, default=None))

    def _between_jobs(self, busy: set[int], until: datetime) -> Iterator[Tap]:
        resting = Q(next_task=Presence.Task.BREAK, next_at__lte=until)
        for presence in Presence.objects.filter(
            resting | Q(shift__ends_at__lt=until), airport=self.airport, signed_out_at=None
        ):
            if presence.escort_id in busy or presence.escort_id in self.human:
                continue
            rested_at = presence.break_until or presence.signed_in_at
            start_break = partial(duty.start_break, self.airport, presence.escort)
            if presence.next_task == Presence.Task.BREAK and presence.next_at:
                yield Tap(max(presence.next_at, rested_at), start_break)
            elif owed := presence.shift.breaks.filter(started_at=None).first():
                yield Tap(max(owed.earliest, rested_at), start_break)
            else:
                over_at = max(presence.shift.ends_at + timedelta(seconds=1), rested_at)
                yield Tap(over_at, partial(duty.sign_out, presence.shift))

    def _sign_ins(self, until: datetime) -> Iterator[Tap]:
        for shift in Shift.objects.filter(
            airport=self.airport, starts_at__lte=until, ends_at__gt=clock.now(), presence=None
        ):
            escort = shift.escort
            if escort and escort.active and not shift.absent and escort.pk not in self.human:
                sign_in = partial(duty.sign_in, self.airport, escort)
                yield Tap(shift.starts_at, sign_in, before_plan=True, needs_plan_at=shift.starts_at)

    def _tap(self, held: Any, step: Step, at: datetime) -> Tap:
        assignment = partial(Assignment, job_id=held.job_id, escort_id=held.escort_id)
        return Tap(at, lambda: take_step(self.airport, assignment(), step))
