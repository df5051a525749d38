"""Simulated escorts. They read the same tables as a phone would, and tap exactly on time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from django.db.models import Q

from airports import clock
from airports.models import Airport
from airports.queries.rows import read_rows
from airports.queries.terminal import terminal_of
from airports.rules.walking import UNREACHABLE
from dispatch.models import Assignment, Presence, Shift
from dispatch.rules.steps import steps_after
from dispatch.services import duty, jobs
from dispatch.services.steps import Step, take_step

State = Assignment.State


class Card(NamedTuple):
    """An open assignment, with what its escort's phone would show."""

    job_id: int
    escort_id: int
    state: str
    offered_at: datetime
    leave_at: datetime
    arrived_at: datetime | None
    job_state: str
    kind: str
    prebooked: bool
    escorts_needed: int
    origin_id: int
    destination_id: int
    handling_seconds: int
    stay: bool
    ready_at: datetime
    due_at: datetime | None
    estimated_delivery_at: datetime | None
    delivered_at: datetime | None
    place_id: int
    place_at: datetime
    leaves_at: datetime | None
    next_at: datetime | None


_OF_JOB = (
    *("kind", "prebooked", "escorts_needed", "origin_id", "destination_id", "handling_seconds"),
    *("stay", "ready_at", "due_at", "estimated_delivery_at", "delivered_at"),
)
_OF_PRESENCE = ("place_id", "place_at", "leaves_at", "next_at")
_COLUMNS = {
    "job_state": "job__state",
    **{name: f"job__{name}" for name in _OF_JOB},
    **{name: f"shift__presence__{name}" for name in _OF_PRESENCE},
}


class PlannedTap(NamedTuple):
    at: datetime
    make: Callable[[], object]
    # It frees an escort or brings one in, so a plan made at the same second must know of it.
    before_plan: bool = False
    # When the escort that it frees needs an order from the plan.
    needs_plan_at: datetime | None = None
    # When the tap after it falls, if that cannot be listed until this one is made.
    then_at: datetime | None = None


class SimulatedEscorts:
    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        # The ids of escorts whom people are playing.
        self.human: Collection[int] = ()

    def taps(self, until: datetime) -> list[PlannedTap]:
        """Return the taps that can be foreseen up to `until`, in the order to make them."""
        teams = defaultdict(list)
        held = Assignment.objects.open().filter(airport=self.airport)
        for row in read_rows(Card, held, _COLUMNS):
            teams[row.job_id].append(row)
        busy = {row.escort_id for team in teams.values() for row in team}
        taps = [
            *(tap for team in teams.values() for tap in self._on_job(team)),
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
                yield self._tap(held, Step.ACCEPT, held.offered_at)
            if arrival := held.arrived_at or self._arrival(held):
                arrivals.append(arrival)
                if not held.arrived_at:
                    yield self._tap(held, Step.ARRIVED, arrival)
        # One of a pair taps for both, and leaves that to a partner who is a person.
        if len(arrivals) < lead.escorts_needed:
            return
        if lead.state == State.SERVING:
            # With no way open, they wait where they are.
            if at := lead.delivered_at or lead.estimated_delivery_at:
                yield self._last_steps(team, at)
            return
        at = max(lead.ready_at, *arrivals)
        carry = jobs.carry_time(
            self.airport, lead.origin_id, lead.destination_id, lead.handling_seconds
        )
        yield self._tap(lead, self.meeting(lead), at)._replace(then_at=at + carry)

    def _arrival(self, held: Card) -> datetime | None:
        walk = terminal_of(self.airport).seconds(held.place_id, held.origin_id)
        left_at = held.leaves_at or max(held.leave_at, held.place_at)
        return None if walk == UNREACHABLE else left_at + timedelta(seconds=walk)

    def _last_steps(self, team: list[Card], delivery_at: datetime) -> PlannedTap:
        """Return the delivery, or the boarding of a passenger who has been delivered."""
        lead = team[0]
        usual, *_ = steps_after(
            lead.state,
            lead.kind,
            lead.job_state,
            has_deadline=bool(lead.due_at),
            was_handed_over=False,
        )
        departure_at = max(delivery_at, lead.due_at or delivery_at)
        tap = self._tap(lead, Step(usual), departure_at if lead.delivered_at else delivery_at)
        if usual == Step.DELIVERED and lead.stay:
            return tap._replace(before_plan=True, then_at=departure_at)
        planned = filter(None, (held.next_at for held in team))
        return tap._replace(before_plan=True, needs_plan_at=min(planned, default=None))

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

    def _tap(self, held: Card, step: Step, at: datetime) -> PlannedTap:
        assignment = partial(Assignment, job_id=held.job_id, escort_id=held.escort_id)
        return PlannedTap(at, lambda: take_step(self.airport, assignment(), step))
