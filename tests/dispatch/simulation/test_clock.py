from dataclasses import replace
from functools import cache
from random import Random

import pytest
from scipy.optimize import linear_sum_assignment

from airports.layouts.starters import starter_document
from dispatch.planner import CostProfile, Planner
from dispatch.planner.profiles import PROFILES
from dispatch.rules.scoring import MISSED_PENALTY, PREBOARD_PENALTY
from dispatch.rules.times import Rules
from dispatch.simulation import POLICIES, Noise, Simulation, play
from dispatch.simulation.checking import finish_times, played_jobs, walk_seconds
from dispatch.simulation.day import DAY_FORMAT, Day, Layout
from dispatch.simulation.documents import validate
from dispatch.simulation.generate import paper_day, realistic_day
from dispatch.simulation.score import score

HOUR = 3600
OHARE = validate(Layout, starter_document("ohare"))
GATES = OHARE.codes("gate")
LINE = {
    "places": [{"code": code, "kind": "gate"} for code in "ABCZ"],
    "corridors": [
        {"from": "A", "to": "B", "seconds": 300},
        {"from": "B", "to": "C", "seconds": 70},
    ],
}


def day_of(escorts, jobs, changes=(), layout=LINE):
    escort = {"place": "A", "start": 0}
    job = {"kind": "arrival", "announced": 0, "ready": 0, "from": "B", "to": "C"}
    return validate(
        Day,
        {
            "format": DAY_FORMAT,
            "layout": layout,
            "escorts": [{"id": f"E{n}", **escort, **each} for n, each in enumerate(escorts, 1)],
            "jobs": [{"id": f"J{n}", **job, **each} for n, each in enumerate(jobs, 1)],
            "changes": changes,
        },
    )


def pickups(day, policy="flow"):
    outcome = play(day, policy)
    assert score(day, outcome).faults == ()
    return {pickup.job: pickup.at for pickup in outcome.pickups}


@cache
def morning():
    """The first hours of a tightly staffed day with breaks, pairs, delays and cancellations."""
    day = realistic_day(OHARE, 400, seed=5, staffing=0.9)
    jobs = tuple(job for job in day.jobs if job.ready < 10 * HOUR)
    changes = tuple(change for change in day.changes if change.job in {job.id for job in jobs})
    early = day.model_copy(update={"jobs": jobs, "changes": changes})
    return early.with_escorts(escort for escort in day.escorts if escort.start < 10 * HOUR)


@cache
def played(policy, noise=None):
    simulation = Simulation(morning(), policy, noise=noise)
    simulation.run()
    return simulation


@pytest.mark.parametrize("policy", POLICIES)
class TestEveryPolicy:
    def test_a_realistic_day_is_played_without_a_fault(self, policy):
        assert played(policy).score().faults == ()

    def test_a_day_ends_though_some_jobs_can_never_be_done(self, policy):
        impossible = [{"to": "Z"}, {"from": "Z"}, {"skills": ["sign"]}, {"escorts": 2}]
        assert pickups(day_of([{}], [*impossible, {}]), policy) == {"J5": 300}

    def test_a_day_may_have_no_escorts_or_no_jobs(self, policy):
        assert pickups(day_of([], [{}]), policy) == pickups(day_of([{}], []), policy) == {}

    def test_a_passenger_waits_for_a_shift_that_starts_much_later(self, policy):
        assert pickups(day_of([{"start": 3 * HOUR}], [{}]), policy) == {"J1": 3 * HOUR + 300}

    def test_changes_up_to_the_pickup_count_and_later_ones_do_not(self, policy):
        changes = [
            {"at": 100, "job": "J1", "from": "C", "to": "B"},
            {"at": 400, "job": "J1", "cancelled": True},
            {"at": 1000, "job": "J2", "cancelled": True},
        ]
        assert pickups(day_of([{}], [{}, {"ready": 1000}], changes), policy) == {"J1": 370}

    def test_breaks_with_narrow_windows_are_all_taken_on_a_busy_day(self, policy):
        breaks = [{"earliest": at, "latest": at + 10, "seconds": 600} for at in (1234, 1900, 5000)]
        assert len(pickups(day_of([{"breaks": breaks}], [{"handling": 200}] * 12), policy)) == 12


def test_news_between_two_minutes_is_acted_on_at_once():
    assert pickups(day_of([{}], [{"announced": 25, "ready": 25}])) == {"J1": 325}


def test_an_unknown_policy_is_refused():
    with pytest.raises(ValueError, match="choose from flow, closest, oracle"):
        play(day_of([], []), "best")


@pytest.mark.parametrize("policy", ["flow", "closest"])
def test_two_days_alike_up_to_a_moment_have_the_same_pickups_up_to_it(policy):
    day, moment = morning(), 7 * HOUR + 17
    jobs = tuple(
        job if job.announced <= moment else job.model_copy(update={"origin": GATES[0]})
        for job in day.jobs
    )
    changes = tuple(change for change in day.changes if change.at <= moment)
    ours = played(policy).outcome.pickups
    theirs = play(day.model_copy(update={"jobs": jobs, "changes": changes}), policy).pickups
    before = [{pickup for pickup in each if pickup.at <= moment} for each in (ours, theirs)]
    assert before[0] == before[1] != set()
    assert set(ours) != set(theirs)


@pytest.mark.parametrize("noise", [None, Noise()], ids=["punctual", "noisy"])
def test_the_flow_has_far_shorter_waits_than_sending_the_closest(noise):
    flow, closest = played("flow", noise), played("closest", noise)
    assert flow.score().missed == 0
    assert flow.score().mean_wait_minutes < 0.6 * closest.score().mean_wait_minutes
    assert flow.redirections <= 0.05 * len(morning().jobs)


def test_standing_by_shortens_waits():
    staying_put = replace(PROFILES[CostProfile.ECAC], standby_seconds=0)
    without = score(morning(), play(morning(), Planner({CostProfile.ECAC: staying_put})))
    assert played("flow").score().mean_wait_minutes < 0.9 * without.mean_wait_minutes


def test_a_no_show_costs_an_escort_the_walk_and_the_search():
    day = day_of([{}], [{}, {"kind": "departure", "announced": 310, "ready": 310}])
    noise = Noise(pace=0, handling=0, no_shows=1, late_delays=0, gate_changes=0)
    simulation = Simulation(day, noise=noise)
    assert [(pickup.job, pickup.at) for pickup in simulation.run().pickups] == [("J2", 600)]
    assert (simulation.score().served, simulation.score().missed) == (1, 0)


def test_a_redirection_is_counted_unless_the_job_itself_changed():
    urgent = {"announced": 60, "ready": 60, "from": "C", "to": "B", "due": 1300}
    cancelled = [{"at": 60, "job": "J1", "cancelled": True}]
    runs = [Simulation(day_of([{}], [{"handling": 900}, urgent], each)) for each in ([], cancelled)]
    for simulation in runs:
        simulation.run()
    assert [simulation.redirections for simulation in runs] == [1, 0]


def test_badly_understaffed_flights_are_protected_and_nobody_is_starved():
    random, jobs = Random(7), []
    for number in range(60):
        ready, (origin, destination) = 240 * number, random.sample(GATES, 2)
        due = {"due": ready + 60 * random.randint(70, 120)} if number % 3 == 0 else {}
        jobs.append({"announced": ready, "ready": ready, "from": origin, "to": destination} | due)
    day = day_of([{"place": GATES[0]}] * 3, jobs, layout=OHARE.as_json())
    simulation = Simulation(day)
    simulation.run()
    assert simulation.score().longest_wait_minutes > 120
    assert simulation.score().missed == 0
    queue = [t for t in played_jobs(day, simulation.outcome, simulation.rules) if t.job.due is None]
    overtaken_by = [b.job.ready - a.job.ready for a in queue for b in queue if b[1].at < a[1].at]
    assert max(overtaken_by) < 1.5 * HOUR


def exact_optimum(day):
    """Solve a day of the paper's model without the planner.

    An escort is free again at the flight's departure, so each job only picks the one before.
    """
    rules = Rules()

    def penalty(place, free_at, job):
        pickup = max(job.ready, free_at + walk_seconds(day.walks, place, job.origin))
        delivered, _ = finish_times(job, pickup, day.walks, rules)
        late = delivered > job.due - rules.preboard_seconds
        minutes = (pickup - job.ready) / 60 + PREBOARD_PENALTY * late
        return MISSED_PENALTY if delivered > job.due else minutes

    free = [(e.place, e.start) for e in day.escorts] + [(j.destination, j.due) for j in day.jobs]
    costs = [[penalty(*before, job) for job in day.jobs] for before in free]
    return sum(costs[row][job] for row, job in zip(*linear_sum_assignment(costs), strict=True))


@pytest.mark.parametrize(("passengers", "escorts", "seed"), [(60, 12, 1), (150, 28, 2)])
def test_the_oracle_finds_the_exact_optimum_and_the_flow_comes_within_two_percent(
    passengers, escorts, seed
):
    day = paper_day(OHARE, passengers, escorts, seed)
    optimum = exact_optimum(day)
    assert 0 < optimum < MISSED_PENALTY
    assert score(day, play(day, "oracle")).penalty == pytest.approx(optimum)
    assert score(day, play(day, "flow")).penalty <= 1.02 * optimum


class Spy(Planner):
    """Plans as usual, and keeps what it was told."""

    def __init__(self):
        super().__init__()
        self.snapshots = {}

    def update(self, snapshot):
        self.snapshots[snapshot.now] = snapshot
        return super().update(snapshot)


def test_a_booking_is_known_from_its_time_until_the_passenger_turns_up():
    booked = {"kind": "departure", "announced": 600, "ready": 600, "due": 8000}
    spy = Spy()

    play(day_of([{}], [booked | {"expected_from": 120}]), spy)

    known = [now for now, snapshot in spy.snapshots.items() if snapshot.bookings]
    assert (min(known), max(known)) == (120, 540)
    assert spy.snapshots[120].bookings == [(1, 800 - 2700, 800 + 2700)]


def test_an_overrun_is_expected_to_go_on_for_as_long_again():
    spy = Spy()
    day = day_of([{"place": "B"}], [{"handling": 460}, {"ready": 2 * HOUR}])
    simulation = Simulation(day, spy)
    simulation.disturbance.handling[0] = 5

    simulation.run()

    assert [spy.snapshots[now].escorts[0].free_at for now in (540, 600, 900)] == [600, 660, 1200]


def test_a_passenger_counts_once_with_the_first_wait_and_the_last_delivery():
    first = {"from": "A", "to": "B", "due": 5000}
    move = {"ready": 4900, "announced": 4900, "due": 5000, "first_job": "J1"}

    in_time, too_late = (day_of([{}], [first, move | {"due": due}]) for due in (9000, 5000))

    assert [(s.served, s.missed) for s in (score(d, play(d)) for d in (in_time, too_late))] == [
        (1, 0),
        (0, 1),
    ]
    assert score(in_time, play(in_time)).mean_wait_minutes == 0


@pytest.mark.parametrize(
    ("job", "cause"),
    [({"first_job": "J1"}, "first_job: 'J1' is not"), ({"expected_from": 0}, "needs `due`")],
)
def test_a_job_that_refers_to_nothing_is_refused(job, cause):
    with pytest.raises(ValueError, match=cause):
        day_of([{}], [job])
