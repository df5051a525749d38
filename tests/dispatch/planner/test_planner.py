from dataclasses import replace

import pytest

from airports.rules.walking import Edge, Walks
from dispatch.planner import (
    Booking,
    Break,
    CostProfile,
    DamagedState,
    Escort,
    Forecast,
    Job,
    Order,
    Planner,
    Rules,
    Sighting,
    Task,
    TimelineStep,
)
from tests.dispatch.planner.corridor import (
    ISLAND,
    MINUTE,
    TARGETS,
    TRANSFER,
    WALKS,
    jobs_ordered,
    planned,
    snapshot,
)

HOUR = 60 * MINUTE
PAPER = Rules(CostProfile.PAPER)


def test_an_empty_airport_has_an_empty_plan():
    _, plan = planned([], [])
    assert (plan.orders, dict(plan.forecasts)) == ({}, {})


def test_the_nearest_escort_is_passed_over_when_only_they_can_reach_another_passenger():
    escorts = [Escort(1, 4, 0), Escort(2, 9, 0)]
    jobs = [Job(1, 6, 10, 3 * MINUTE, handling=600), Job(2, 0, 10, 4 * MINUTE)]
    assert jobs_ordered(escorts, jobs) == {1: 2, 2: 1}


def test_an_escort_sets_off_a_minute_before_they_must():
    _, plan = planned([Escort(1, 0, 0)], [Job(7, 5, 6, 30 * MINUTE)])
    assert plan.orders == {1: Order(Task.JOB, 5, 24 * MINUTE, 7)}
    assert plan.forecasts[7] == Forecast(30 * MINUTE, (1,))


def test_a_later_job_is_timed_from_the_real_end_of_the_one_before():
    planner, plan = planned([Escort(1, 0, 0)], [Job(1, 3, 5, 0), Job(2, 6, 10, MINUTE)])
    assert planner.timeline(1) == [
        TimelineStep(Task.JOB, 0, 3 * MINUTE, 7 * MINUTE, 1),
        TimelineStep(Task.JOB, 7 * MINUTE, 8 * MINUTE, 16 * MINUTE, 2),
    ]
    assert plan.forecasts[2] == Forecast(8 * MINUTE)


def test_a_job_beyond_the_horizon_is_forecast_on_time_with_nobody_named():
    _, plan = planned([Escort(1, 0, 0)], [Job(1, 3, 5, 5 * HOUR)])
    assert (plan.orders, plan.forecasts[1]) == ({}, Forecast(5 * HOUR))


@pytest.mark.parametrize("rules", [Rules(), PAPER])
def test_a_passenger_whom_nobody_can_reach_in_time_is_still_served(rules):
    too_late = Job(1, 10, 9, 0, due=5 * MINUTE)
    assert jobs_ordered([Escort(1, 0, 0)], [too_late], rules=rules) == {1: 1}


@pytest.mark.parametrize("rules", [Rules(), PAPER])
def test_a_flight_that_can_be_made_comes_before_one_that_cannot(rules):
    jobs = [Job(1, 0, 10, 0, due=5 * MINUTE), Job(2, 1, 10, 0, due=25 * MINUTE)]
    assert jobs_ordered([Escort(1, 0, 0)], jobs, rules=rules) == {1: 2}


def test_a_job_with_no_route_stays_in_the_forecasts():
    _, plan = planned([Escort(1, 0, 0)], [Job(1, 0, ISLAND, 0), Job(2, ISLAND, ISLAND, 0)])
    assert (plan.orders, dict(plan.forecasts)) == ({}, {1: Forecast(None), 2: Forecast(None)})


def test_a_new_layout_changes_the_plan_though_nothing_else_has():
    planner = Planner()
    before = snapshot([Escort(1, 0, 0), Escort(2, 7, 0)], [Job(1, 10, 9, 0)])
    links = [Edge(n, n + 1, MINUTE) for n in range(10)]
    after = replace(before, walks=Walks(WALKS.codes, [*links, Edge(0, 10, 10)]))
    assert [list(planner.update(each).orders) for each in (before, after)] == [[2], [1]]


class TestPairs:
    job = Job(1, 5, 6, 0, escorts=2, skills=TRANSFER)

    def test_the_nearer_of_a_pair_leaves_later_so_as_not_to_stand_idle(self):
        escorts = [Escort(1, 4, 0, skills=TRANSFER), Escort(2, 0, 10 * MINUTE, skills=TRANSFER)]
        _, plan = planned(escorts, [self.job])
        assert [plan.orders[id_].leave_at for id_ in (1, 2)] == [13 * MINUTE, 10 * MINUTE]
        assert plan.forecasts[1] == Forecast(15 * MINUTE, (1, 2))

    def test_one_qualified_escort_is_not_sent_alone_and_does_other_work(self):
        escorts = [Escort(1, 5, 0, skills=TRANSFER), Escort(2, 0, HOUR // 2)]
        assert jobs_ordered(escorts, [self.job, Job(2, 5, 6, 0)]) == {1: 2}

    def test_nobody_is_paired_with_a_partner_who_comes_after_their_shift(self):
        leaving = Escort(1, 5, 0, shift_end=5 * MINUTE, skills=TRANSFER)
        later = [Escort(id_, 0, 10 * MINUTE, skills=TRANSFER) for id_ in (2, 3)]
        assert jobs_ordered([leaving, *later], [self.job]) == {2: 1, 3: 1}


def test_a_scarce_skill_is_kept_free_when_another_escort_is_as_good():
    escorts = [Escort(1, 4, 0, skills=TRANSFER), Escort(2, 3, 0)]
    assert jobs_ordered(escorts, [Job(1, 5, 6, 5 * MINUTE)]) == {2: 1}


@pytest.mark.parametrize(("handling", "escort"), [(10 * MINUTE, 1), (30 * MINUTE, 2)])
def test_a_job_may_run_into_overtime_but_not_past_it(handling, escort):
    escorts = [Escort(1, 0, 0, shift_end=MINUTE), Escort(2, 10, 0)]
    assert jobs_ordered(escorts, [Job(1, 0, 1, 0, handling)]) == {escort: 1}


class TestBreaks:
    escort = Escort(1, 0, 0, breaks=(Break(0, 2 * HOUR, 30 * MINUTE),))
    job = Job(1, 0, 5, 0, targets=TARGETS)

    def test_a_break_is_taken_in_a_lull(self):
        assert planned([self.escort], [])[1].orders == {1: Order(Task.BREAK, 0, 0)}

    def test_a_break_waits_for_a_passenger(self):
        assert jobs_ordered([self.escort], [self.job]) == {1: 1}

    def test_a_break_waits_while_passengers_are_likely(self):
        crowd = [Sighting(0, -n * 5 * MINUTE) for n in range(12)]
        assert planned([self.escort], [], sightings=crowd)[1].orders[1].task == Task.STANDBY

    def test_a_break_whose_window_is_closing_comes_first(self):
        planner, _ = planned([self.escort], [self.job], now=2 * HOUR - MINUTE)
        assert [step.task for step in planner.timeline(1)] == [Task.BREAK, Task.JOB]


class TestStandby:
    def test_an_idle_escort_with_nothing_to_go_by_stays_put(self):
        assert planned([Escort(1, 0, 0)], [])[1].orders == {}

    @pytest.mark.parametrize(
        "evidence",
        [
            {"sightings": [Sighting(8, -n * 10 * MINUTE) for n in range(6)]},
            {"sightings": [Sighting(8, -24 * HOUR + n * 5 * MINUTE) for n in range(12)]},
            {"bookings": [Booking(8, 0, 20 * MINUTE)]},
        ],
        ids=["just now", "this time yesterday", "booked"],
    )
    def test_an_idle_escort_goes_where_passengers_are_likely(self, evidence):
        _, plan = planned([Escort(1, 2, 0)], [], **evidence)
        assert plan.orders == {1: Order(Task.STANDBY, 8, 0)}

    def test_a_real_passenger_comes_before_likely_ones(self):
        crowd = [Sighting(0, -n * MINUTE) for n in range(60)]
        assert jobs_ordered([Escort(1, 0, 0)], [Job(1, 10, 9, 0)], sightings=crowd) == {1: 1}


@pytest.mark.parametrize(("rival_place", "escort"), [(2, 1), (9, 2)])
def test_an_escort_on_the_way_is_redirected_only_for_a_real_gain(rival_place, escort):
    escorts = [Escort(1, 1, 0, job=1, heading=10), Escort(2, rival_place, 0)]
    assert jobs_ordered(escorts, [Job(1, 10, 9, 0)]) == {escort: 1}


class TestDispatchersWord:
    escorts = (Escort(1, 0, 0), Escort(2, 10, 0))

    def test_a_pinned_escort_does_that_job_next_whoever_else_waits(self):
        jobs = [Job(1, 10, 9, 3 * HOUR, pinned=frozenset({1})), Job(2, 0, 1, 0, due=20 * MINUTE)]
        assert jobs_ordered(self.escorts, jobs) == {1: 1, 2: 2}

    def test_a_pin_on_one_of_a_pair_leaves_the_other_to_the_planner(self):
        job = Job(1, 0, 1, 0, escorts=2, pinned=frozenset({2}))
        assert jobs_ordered([*self.escorts, Escort(3, 4, 0)], [job]) == {1: 1, 2: 1}

    def test_a_pin_on_an_escort_who_has_left_is_ignored(self):
        assert jobs_ordered(self.escorts, [Job(1, 0, 1, 0, pinned=frozenset({9}))]) == {1: 1}

    def test_a_forbidden_escort_is_not_sent(self):
        assert jobs_ordered(self.escorts, [Job(1, 0, 1, 0, forbidden=frozenset({1}))]) == {2: 1}

    @pytest.mark.parametrize(("priority", "first"), [(0, 1), (1, 2), (2, 2)])
    def test_a_raised_priority_jumps_the_queue(self, priority, first):
        jobs = [Job(1, 0, 3, -10 * MINUTE, 600), Job(2, 2, 6, 0, 600, priority=priority)]
        assert jobs_ordered(self.escorts[:1], jobs) == {1: first}


class TestSavedState:
    @pytest.fixture
    def saved(self):
        return planned([Escort(1, 0, 0)], [Job(1, 3, 5, 0)])[0].dumps()

    def test_loading_and_saving_changes_nothing(self, saved):
        assert Planner.loads(memoryview(saved)).dumps() == saved

    def test_any_cut_or_flipped_byte_is_refused(self, saved):
        for at in range(len(saved)):
            for damaged in (saved[:at], saved[:at] + bytes([saved[at] ^ 1]) + saved[at + 1 :]):
                with pytest.raises(DamagedState):
                    Planner.loads(damaged)

    def test_another_versions_state_is_refused(self, saved, monkeypatch):
        monkeypatch.setattr("dispatch.planner.flow._VERSION", 0)
        with pytest.raises(DamagedState, match="another version"):
            Planner.loads(saved)

    def test_a_hubs_state_is_under_200_kb(self):
        escorts = [Escort(n, n % 11, 0) for n in range(500)]
        jobs = [Job(n, n % 11, n % 7, 3 * n) for n in range(1100)]
        assert len(planned(escorts, jobs)[0].dumps()) < 200_000
