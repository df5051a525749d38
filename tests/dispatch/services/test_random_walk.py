"""Random operations in random order: each works or is refused, and nobody is left stuck."""

from contextlib import suppress
from random import Random

import pytest
from django.core.exceptions import ValidationError

from airports import clock
from airports.errors import Conflict
from dispatch.models import Assignment, Job, Passenger
from dispatch.services import assignments, directives, duty, flights, passengers, roster, watch
from dispatch.services.steps import Step, next_steps, take_step
from tests import factories
from tests.factories import minutes, replan

OPERATIONS = 200
GATES = ["G1", "G2", "G3", "G4"]
CODES = ["WCHR", "WCHR", "WCHS", "WCHC", "DPNA"]


class Walk:
    def __init__(self, airport, advance, seed):
        self.airport, self.advance, self.random = airport, advance, Random(seed)
        self.by = factories.make_user(airport, "dispatcher")
        skills = {skill for code in airport.service_codes.all() for skill in code.skills}
        self.escorts = [
            factories.on_duty(airport, skills=skills if number else (), account=number < 2)
            for number in range(4)
        ]

    def pick(self, choices):
        if choices := list(choices):
            return self.random.choice(choices)
        raise Conflict("nothing", "There is nothing to do this to.")

    def flight(self, direction, within):
        number = f"XX{self.airport.flights.count() + 1}"
        gate, in_minutes = self.pick([*GATES, None]), self.random.randrange(*within)
        return factories.make_flight(self.airport, direction, number, gate, in_minutes)

    def request(self):
        details = {}
        if self.random.random() < 0.4:
            details["inbound"] = self.flight("arrival", (-5, 10))
        if self.random.random() < 0.7:
            details["outbound"] = self.flight("departure", (10, 70))
            details["present_at"] = self.pick([None, clock.now(), clock.now()])
        factories.make_passenger(self.airport, codes=[self.pick(CODES)], **details)

    def change_flight(self):
        passenger = self.pick(self.airport.passengers.filter(state="active"))
        news = [
            {"gate_text": self.pick(GATES)},
            {"gate_text": self.pick(["", *GATES])},
            {"estimated_at": minutes(self.random.randrange(180))},
            {"actual_at": clock.now()},
            {"status": self.pick(["scheduled", "cancelled", "diverted"])},
        ]
        flight = self.pick(filter(None, [passenger.inbound, passenger.outbound]))
        flights.change(flight, **self.pick(news))

    def change_request(self):
        subject = self.airport, self.pick(self.airport.passengers.exclude(state="finished"))
        rebooked = self.flight("departure", self.pick([(10, 70), (800, 900)]))
        self.pick(
            [
                lambda: passengers.change_passenger(*subject, codes=[self.pick(CODES)]),
                lambda: passengers.change_passenger(*subject, outbound=rebooked),
                lambda: passengers.mark_present(*subject),
                lambda: passengers.cancel_passenger(*subject),
                lambda: passengers.reinstate_passenger(*subject),
                lambda: passengers.check_on(*subject, by=self.by, waived=True),
            ]
        )()

    def tap(self):
        held = self.pick(Assignment.objects.open())
        steps = next_steps(held)
        step = self.pick(self.pick([steps[:1]] * 8 + [steps, Step]))
        at = self.pick([None, minutes(self.random.randrange(-20, 5))])
        take_step(self.airport, held, step, by=held.escort.user, at=at)

    def direct(self):
        job, escort = self.pick(Job.objects.open()), self.pick(self.escorts)
        if action := self.pick([directives.pin] * 2 + [directives.forbid, directives.lift, None]):
            action(self.airport, job, escort, by=self.by)
        else:
            directives.unassign(self.airport, job, by=self.by)

    def come_and_go(self):
        escort = self.pick(self.escorts)
        shift = escort.shifts.get()
        self.pick(
            [
                lambda: duty.start_break(self.airport, escort),
                lambda: duty.end_break(self.airport, escort),
                lambda: duty.sign_out(shift),
                lambda: roster.change_shift(shift, ends_at=minutes(self.pick([1, 300, 300]))),
                *[lambda: duty.sign_in(self.airport, escort, phone=bool(escort.user))] * 3,
            ]
        )()

    def close_or_open_a_corridor(self):
        self.airport.corridors.update(closed=False)
        if self.random.random() < 0.4:
            corridor = self.pick(self.airport.corridors.all())
            self.airport.corridors.filter(pk=corridor.pk).update(closed=True)
        self.airport.layout_version += 1
        self.airport.save(update_fields=["layout_version"])

    def wait(self):
        self.advance(minutes=self.pick([1, 1, 2, 10]))
        replan(self.airport)
        watch.catch_unanswered(self.airport)
        watch.tidy_up(self.airport)

    def step(self):
        weights = {
            self.request: 2,
            self.change_flight: 3,
            self.change_request: 2,
            self.tap: 12,
            self.direct: 2,
            self.come_and_go: 2,
            self.close_or_open_a_corridor: 0.5,
            self.wait: 3,
        }
        with suppress(Conflict, ValidationError):
            self.random.choices(list(weights), list(weights.values()))[0]()


def check_invariants():
    held = list(Assignment.objects.open().select_related("job", "shift__presence"))
    for assignment in held:
        assert assignment.job.state in ("waiting", "underway", "attending")
        assert assignment.shift.presence.signed_out_at is None
        assert (assignment.state == "serving") != assignment.job.before_pickup
    for job in Job.objects.open().select_related("passenger__outbound"):
        team = sum(assignment.job_id == job.pk for assignment in held)
        assert team <= job.escorts_needed if job.before_pickup else team == job.escorts_needed
        assert job.passenger.state == "active"
        flight = job.passenger.outbound
        if job.passenger.is_leaving:
            assert job.destination.code == "BAG"
        elif flight and flight.operates and flight.gate_id and job.before_pickup:
            assert job.destination_id == flight.gate_id or flight.actual_at


@pytest.mark.parametrize("seed", [1, 2])
def test_no_order_of_operations_breaks_a_rule_or_strands_anyone(airport, advance, seed):
    walk = Walk(airport, advance, seed)
    for _ in range(OPERATIONS):
        walk.step()
        check_invariants()
    assert Job.objects.filter(state="done").exists()

    # Escorts finish what they have begun, and time sees to the rest.
    while serving := Assignment.objects.open().filter(state="serving").first():
        take_step(airport, serving, next_steps(serving)[0])
    for _ in range(2):
        advance(days=1)
        watch.tidy_up(airport)
    assert not Passenger.objects.filter(state="active").exists()
    assert not Job.objects.open().exists()
    assert not any(map(assignments.on_duty, walk.escorts))
