"""Whatever happens between updates, the flow is the cheapest and its orders can be carried out."""

from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from airports.rules.walking import UNREACHABLE, Edge, Walks
from dispatch.planner import (
    Booking,
    Break,
    CostProfile,
    Escort,
    Job,
    Planner,
    Rules,
    Sighting,
    Snapshot,
    Task,
    shortages,
)
from dispatch.planner.kernel import NO_ARC, costs_from
from dispatch.queries.reasons import describe
from dispatch.simulation.benchmark.rivals import cost_matrix

PLACES = 7
SKILLS = [frozenset(), frozenset(), frozenset({"transfer"}), frozenset({"transfer", "sign"})]


def any_walks(random):
    links = [
        Edge(*random.sample(range(PLACES), 2), random.randint(1, 400), random.random() < 0.2)
        for _ in range(random.randint(5, 14))
    ]
    return Walks([f"P{place}" for place in range(PLACES)], links)


def any_escort(random, id_, now):
    opens = now + random.randint(-3000, 3000)
    pause = Break(opens, opens + random.randint(0, 6000), 900)
    later = Break(pause.latest + 900, pause.latest + 2000, 600)
    return Escort(
        id_,
        random.randrange(PLACES),
        now + random.choice([0, random.randint(0, 4000)]),
        random.choice([None, now + random.randint(0, 9000)]),
        random.choice(SKILLS),
        random.choice([(), (), (pause,), (pause, later)]),
        random.choice([None, random.randint(1, 14)]),
    )


def any_job(random, id_, now):
    ready = now + random.randint(-1500, 4000)
    return Job(
        id_,
        random.randrange(PLACES),
        random.randrange(PLACES),
        ready,
        handling=random.choice([0, 300]),
        due=random.choice([None, ready + random.randint(0, 6000)]),
        stay=random.random() < 0.3,
        targets=random.choice([(), (1200,), (300, 600, 1200)]),
        escorts=random.choice([1, 1, 1, 2, 2, 3]),
        skills=random.choice([frozenset(), *SKILLS]),
        priority=random.choice([0, 0, 0, 1, 2]),
        pinned=frozenset(random.sample(range(1, 9), random.random() < 0.1)),
        forbidden=frozenset(random.sample(range(1, 9), random.choice([0, 0, 2]))),
    )


def edited(random, items, make, ids, now):
    """Add, replace or remove a few escorts or jobs."""
    by_id = {item.id: item for item in items}
    for id_ in random.sample(range(1, ids), random.choice([0, 1, 1, 5])):
        by_id[id_] = make(random, id_, now)
        if random.random() < 0.25:
            del by_id[id_]
    return random.sample(list(by_id.values()), len(by_id))


def updates(seed):
    """Yield a planner, a snapshot and its plan for each of a random sequence of snapshots."""
    random, planner = Random(seed), Planner()
    rules = Rules(random.choice(list(CostProfile)))
    snapshot = Snapshot(random.choice([0, 1_780_000_000]), any_walks(random), rules, [], [])
    for _ in range(12):
        now = snapshot.now + random.choice([0, 0, 60, 700])
        snapshot = replace(
            snapshot,
            now=now,
            walks=any_walks(random) if random.random() < 0.1 else snapshot.walks,
            escorts=edited(random, snapshot.escorts, any_escort, 9, now),
            jobs=edited(random, snapshot.jobs, any_job, 15, now),
            sightings=[*snapshot.sightings, Sighting(random.randrange(PLACES), now)],
            bookings=[Booking(random.randrange(PLACES), now, now + 900)][: random.randint(0, 1)],
        )
        if random.random() < 0.5:
            planner = Planner.loads(planner.dumps())
        yield planner, snapshot, planner.update(snapshot)


sequences = given(st.integers(0, 2**32))
thorough = settings(max_examples=40)


@thorough
@sequences
def test_the_flow_costs_what_scipy_finds_and_its_prices_prove_it(seed):
    for planner, _, _ in updates(seed):
        flow, demands = planner.flow, np.arange(len(planner.flow.sources))
        if not len(demands):
            continue
        costs = cost_matrix(planner.arcs)
        for supply, incoming in enumerate(np.minimum(costs, NO_ARC / 2).T):
            outgoing = np.minimum(costs_from(planner.arcs, supply), NO_ARC / 2)
            assert (incoming[-len(outgoing) :] == outgoing).all()
            assert (incoming[: -len(outgoing)] == NO_ARC / 2).all()
        assert len(set(flow.sources)) == len(demands)
        assert costs[demands, flow.sources].sum() == costs[linear_sum_assignment(costs)].sum()

        effective = costs + flow.supply_prices - flow.demand_prices[:, None]
        assert (effective >= 0).all()
        assert (effective[demands, flow.sources] == 0).all()
        assert (flow.supply_prices >= 0).all()
        assert not np.delete(flow.supply_prices, flow.sources).any()


@thorough
@sequences
def test_every_order_and_timeline_is_one_that_the_escort_can_carry_out(seed):
    for planner, snapshot, plan in updates(seed):
        jobs = {job.id: job for job in snapshot.jobs}
        assert plan.forecasts.keys() == jobs.keys()
        sent = Counter(order.job for order in plan.orders.values() if order.task == Task.JOB)
        assert all(count == jobs[job].escorts for job, count in sent.items())
        for escort in snapshot.escorts:
            steps = planner.timeline(escort.id)
            assert_can_do(escort, steps, jobs, snapshot)
            if order := plan.orders.get(escort.id):
                assert order.leave_at >= max(escort.free_at, snapshot.now)
                assert snapshot.walks.between(escort.place, order.place) < UNREACHABLE
                if order.task != Task.STANDBY:
                    assert (steps[0].task, steps[0].job) == (order.task, order.job)


def assert_can_do(escort, steps, jobs, snapshot):
    place, free_at, breaks = escort.place, escort.free_at, list(escort.breaks)
    for step in steps:
        assert step.leave_at >= free_at
        free_at = step.end
        if step.task == Task.BREAK:
            assert step.start >= breaks.pop(0).earliest
            continue
        job = jobs[step.job]
        assert step.start >= max(
            job.ready, step.leave_at + snapshot.walks.between(place, job.origin)
        )
        assert step.end < snapshot.now + UNREACHABLE
        place = job.destination
        if escort.id not in job.pinned:
            assert job.skills <= escort.skills
            assert escort.id not in job.forbidden
            assert all(step.end <= pause.latest for pause in breaks)
            if escort.shift_end is not None:
                assert step.start <= escort.shift_end
                assert step.end <= escort.shift_end + snapshot.rules.overtime_seconds


@thorough
@sequences
def test_a_pinned_escort_does_a_pinned_job_next(seed):
    for _, snapshot, plan in updates(seed):
        between = snapshot.walks.between
        for escort in snapshot.escorts:
            pins = [job for job in snapshot.jobs if escort.id in job.pinned]
            if pins and all(
                job.escorts == 1
                and between(escort.place, job.origin) < UNREACHABLE
                and between(job.origin, job.destination) < UNREACHABLE
                for job in pins
            ):
                assert plan.orders[escort.id].job in {job.id for job in pins}


@thorough
@sequences
def test_every_order_has_a_reason_and_every_late_or_unassigned_job_a_cause(seed):
    for planner, snapshot, plan in updates(seed):
        assert all(describe(planner.reason(escort.id)) for escort in snapshot.escorts)
        for job in snapshot.jobs:
            pickup, cause = plan.forecasts[job.id].pickup_at, planner.cause(job.id)
            if pickup is None or pickup > job.ready + (job.targets or (0,))[0]:
                assert describe(cause)
        assert all(shortage.escorts_needed > 0 for shortage in shortages(snapshot))
