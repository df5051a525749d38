"""Any order of requests, taps, cuts and changes keeps the promises in `promises.py`.

`BAD_DAYS=500 pytest tests/dispatch/bad_day` plays that many days, from a new seed each time.
"""

import os
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from airports import clock
from airports.core.errors import Conflict
from airports.layouts import saving
from airports.queries.terminal import load_terminal
from dispatch.intake.services import flights
from dispatch.models import Job
from dispatch.roster.services import roster
from dispatch.services import assignments, directives, duty, passengers, timeouts
from dispatch.services.steps import next_steps, take_step
from tests import factories
from tests.dispatch.bad_day import promises
from tests.dispatch.bad_day.phone import Phone
from tests.factories import minutes, replan

DAYS = int(os.environ.get("BAD_DAYS", 0))
GATES = ["G1", "G2", "G3", "G4"]

gates = st.sampled_from(GATES)
codes = st.sampled_from(["WCHR", "WCHS", "DPNA", "WCHC"])
# Chooses among whatever there is at that step.
picks = st.integers(0, 11)
# Who taps, how many steps, the seconds before each, and whether their phone is cut off first.
works = st.tuples(picks, st.integers(1, 3), st.sampled_from([5, 100]), st.booleans())


def pick(choices, number):
    if choices := list(choices):
        return choices[number % len(choices)]
    raise Conflict("nothing", "There is nothing to do this to.")


HAPPENINGS = []


def happens(among=HAPPENINGS, **arguments):
    """List a method of `BadDay` as something that can happen, with these arguments."""

    def listed(method):
        among.append(st.tuples(st.just(method.__name__), st.fixed_dictionaries(arguments)))
        return method

    return listed


class BadDay(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        load_terminal.cache_clear()
        self.stack = ExitStack()
        self.stack.enter_context(transaction.atomic())
        self.stack.enter_context(clock.fixed_at(datetime(2026, 6, 1, 6, tzinfo=UTC)))
        self.airport = factories.make_airport()
        self.by = factories.make_user(self.airport, "dispatcher")
        self.phones, self.radio = self.staff()
        self.escorts = [*(phone.escort for phone in self.phones), self.radio]
        for code in ("WCHS", "DPNA"):
            self.book(code, "departure", "G2", 60)

    def staff(self):
        phones = [Phone(factories.on_duty(self.airport, skills=["transfer"])) for _ in range(3)]
        return phones, factories.on_duty(self.airport, at="G4", account=False)

    def teardown(self):
        transaction.set_rollback(True)
        self.stack.close()

    def advance(self, seconds):
        self.stack.enter_context(clock.fixed_at(clock.now() + timedelta(seconds=seconds)))

    def flight(self, direction, gate, in_minutes):
        number = f"XX{self.airport.flights.count() + 1}"
        return factories.make_flight(self.airport, direction, number, gate, in_minutes)

    def passenger(self, number, **which):
        return pick(self.airport.passengers.filter(**which), number)

    @happens(
        code=codes,
        kind=st.sampled_from(["departure", "arrival", "connection", "booking", "move"]),
        gate=gates | st.none(),
        in_minutes=st.sampled_from([20, 60]),
    )
    def request(self, **details):
        self.book(**details)

    def book(self, code, kind, gate, in_minutes):
        details = {"present_at": clock.now()} if kind == "departure" else {}
        if kind in ("arrival", "connection"):
            details["inbound"] = self.flight("arrival", "G3", 1)
        if kind in ("departure", "connection", "booking"):
            details["outbound"] = self.flight("departure", gate, in_minutes)
        factories.make_passenger(self.airport, codes=[code], **details)

    def work(self, who, steps, seconds, is_cut_off):
        if not (busy := [phone for phone in self.phones if phone.card]):
            for phone in self.phones:
                phone.is_online = True
            return
        phone = pick(busy, who)
        phone.is_online &= not is_cut_off
        for _ in range(steps):
            if phone.steps and not phone.waits_for_partner:
                self.advance(seconds)
                phone.tap(phone.steps[0])
                self.catch_up(phone)

    @happens(who=picks, step=picks)
    def tap_something_else(self, who, step):
        phone = pick([phone for phone in self.phones if phone.card], who)
        phone.tap(pick(phone.steps[1:], step))

    @happens(who=picks, one_tap=st.booleans())
    def reconnect(self, who, one_tap):
        phone = pick([phone for phone in self.phones if not phone.is_online], who)
        if one_tap and phone.outbox:
            phone.send_one()
        else:
            phone.is_online = True

    @happens(who=picks, with_key=st.booleans())
    def send_twice(self, who, with_key):
        pick([phone for phone in self.phones if phone.sent], who).send_again(with_key=with_key)

    @happens(steps=st.integers(1, 4))
    def work_by_radio(self, steps):
        for _ in range(steps):
            if held := assignments.held_by(self.radio):
                take_step(self.airport, held, next_steps(held)[0], by=self.by)

    @happens(seconds=st.sampled_from([22, 130, 330, 1200]))
    def wait(self, seconds):
        self.advance(seconds)
        for phone in self.phones:
            self.catch_up(phone)
        replan(self.airport)
        timeouts.catch_unanswered(self.airport)
        timeouts.tidy_up(self.airport)

    @happens(
        who=picks,
        side=picks,
        news=st.one_of(
            gates.map(lambda gate: ("gate_text", gate)),
            st.sampled_from([10, 170, 300, 900]).map(lambda delay: ("estimated_at", delay)),
            st.sampled_from(["cancelled", "diverted", "scheduled"]).map(lambda s: ("status", s)),
            st.just(("actual_at", 0)),
        ),
    )
    def change_flight(self, who, side, news):
        name, value = news
        passenger = self.passenger(who, state="active")
        flight = pick(filter(None, [passenger.outbound, passenger.inbound]), side)
        flights.change(flight, **{name: minutes(value) if name.endswith("_at") else value})

    @happens(who=picks, change=picks, code=codes, gate=gates)
    def change_request(self, who, change, code, gate):
        airport, passenger = self.airport, self.passenger(who)
        changes = [
            lambda: passengers.cancel_passenger(airport, passenger),
            lambda: passengers.reinstate_passenger(airport, passenger),
            lambda: passengers.mark_present(airport, passenger),
            lambda: passengers.change_passenger(airport, passenger, codes=[code]),
            *(
                lambda later=later: passengers.change_passenger(
                    airport, passenger, outbound=self.flight("departure", gate, later)
                )
                for later in (60, 900)
            ),
        ]
        pick(changes, change)()

    @happens(which=picks, closed=st.booleans())
    def close_or_open_a_corridor(self, which, closed):
        saving.set_closed(pick(self.airport.corridors.filter(closed=not closed), which), closed)
        self.airport.refresh_from_db()

    @happens(which=picks, who=picks, action=st.sampled_from(["pin", "forbid", "lift", "unassign"]))
    def overrule(self, which, who, action):
        whom = [] if action == "unassign" else [pick(self.escorts, who)]
        job = pick(Job.objects.open(), which)
        getattr(directives, action)(self.airport, job, *whom, by=self.by)

    @happens(who=picks)
    def undo(self, who):
        phone = pick([phone for phone in self.phones if phone.is_online and phone.sent], who)
        phone.undo()

    @happens(who=picks, how=st.sampled_from(["phone", "absent", "end shift", "break"]))
    def fall_ill_or_rest(self, who, how):
        escort, phone = pick(self.escorts, who), pick(self.phones, who)
        if how == "absent":
            roster.report_absent(escort.shifts.get(), by=self.by, cover=False)
        elif how == "end shift":
            duty.sign_out(escort.shifts.get(), by=self.by)
        elif phone.is_online:
            phone.do("hand-over" if how == "phone" else "start-break")

    @happens()
    def come_back_to_work(self):
        for escort in self.escorts:
            roster.withdraw_absence(escort.shifts.get())
            with suppress(Conflict):
                duty.sign_in(self.airport, escort, phone=escort.user is not None)
                duty.end_break(self.airport, escort)

    # One rule, because Hypothesis leaves out most rules on most days, and a bad day has them all.
    @rule(happening=st.one_of(HAPPENINGS), work=works)
    def go_on(self, happening, work):
        self.happen(happening, work)

    def happen(self, happening, work):
        name, arguments = happening
        with suppress(Conflict, ValidationError):
            getattr(self, name)(**arguments)
        self.keeps_its_promises()
        self.work(*work)

    def catch_up(self, phone):
        while phone.is_online and phone.outbox:
            phone.send_one()
        if phone.is_online:
            phone.look()

    @invariant()
    def keeps_its_promises(self):
        for phone in self.phones:
            self.catch_up(phone)
        replan(self.airport)
        for phone in self.phones:
            self.catch_up(phone)
        screens = promises.Screens(self.airport)
        promises.records_fit_together(screens)
        promises.trips_fit_together(screens)
        promises.nobody_is_lost(screens)
        promises.no_tap_is_lost([tap for phone in self.phones for tap in phone.sent])
        promises.times_are_in_order()
        if screens.transport is None:
            promises.estimates_can_be_met(screens)
        promises.screens_agree(screens, self.phones)
        promises.figures_agree(self.airport)


def play(kind_of_day, days):
    run_state_machine_as_test(
        kind_of_day,
        settings=settings(
            max_examples=DAYS or days,
            stateful_step_count=40,
            derandomize=not DAYS,
            suppress_health_check=list(HealthCheck),
            phases=[Phase.generate],
        ),
    )


@pytest.mark.django_db
def test_no_passenger_is_lost_on_a_bad_day():
    play(BadDay, days=15)
