"""With shared rides, each mode's flow is still the cheapest, and its trips can be carried out."""

from collections import Counter
from dataclasses import replace
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from airports.rules.transport import ON_FOOT, HandoverPlace, Load, Mobility, Transport, Way
from airports.rules.walking import UNREACHABLE, Edge, Walks
from dispatch.planner import CostProfile, Planner, Rules, Sighting, Snapshot
from dispatch.planner.routes import load_of
from dispatch.queries.reasons import describe
from dispatch.rules.trips import count_aboard
from dispatch.simulation.benchmark.rivals import cost_matrix
from tests.dispatch.planner import test_properties as lone

CAPACITIES = {ON_FOOT: Load(2, 1), "buggy": Load(4, 0), "lift": Load(3, 2)}
ZONES = [frozenset(), frozenset(), frozenset(), frozenset("a"), frozenset("b")]


def any_transport(random):
    ways = [
        Way(
            *random.sample(range(lone.PLACES), 2),
            {mode: random.randint(1, 200) for mode in CAPACITIES if random.random() < 0.7},
            random.random() < 0.2,
        )
        for _ in range(random.randint(8, 16))
    ]
    walked = [Edge(*way[:2], way.seconds[""], way.one_way) for way in ways if "" in way.seconds]
    return Transport.of(
        Walks([f"P{place}" for place in range(lone.PLACES)], walked),
        ways,
        CAPACITIES,
        loaded_pace=2,
        handovers={
            place: HandoverPlace(random.random() < 0.5, random.choice([None, 2]))
            for place in random.sample(range(lone.PLACES), 2)
        },
        zones={place: random.choice("ab") for place in random.sample(range(lone.PLACES), 3)},
    )


def any_escort(random, id_, now):
    return lone.any_escort(random, id_, now)._replace(
        mode=random.choice([ON_FOOT, *CAPACITIES]),
        bound_to=random.choice(ZONES),
        prefers=random.choice(ZONES),
    )


def any_job(random, id_, now):
    job = lone.any_job(random, id_, now)
    return job._replace(
        origin=random.choice([0, job.origin]),
        destination=random.choice([1, job.destination]),
        ready=random.choice([now, job.ready]),
        escorts=min(job.escorts, 2),
        mobility=random.choice(list(Mobility)),
        companions=random.choice([0, 0, 1]),
        party=random.choice([None, None, 1]),
        handling_first=random.random() < 0.5,
        deliver_by=random.choice([None, None, None, now + random.randint(-600, 3000)]),
    )


def updates(seed):
    random, planner = Random(seed), Planner()
    rules = Rules(random.choice(list(CostProfile)))
    transport = any_transport(random)
    walks = transport.modes[ON_FOOT].ways
    snapshot = Snapshot(
        random.choice([0, 1_780_000_000]), walks, rules, [], [], transport=transport
    )
    for _ in range(12):
        now = snapshot.now + random.choice([0, 0, 60, 700])
        snapshot = replace(
            snapshot,
            now=now,
            escorts=lone.edited(random, snapshot.escorts, any_escort, 9, now),
            jobs=lone.edited(random, snapshot.jobs, any_job, 15, now),
            sightings=[*snapshot.sightings, Sighting(random.randrange(lone.PLACES), now)],
        )
        if random.random() < 0.5:
            planner = Planner.loads(planner.dumps())
        yield planner, snapshot, planner.update(snapshot)


sequences = given(st.integers(0, 2**32))
thorough = settings(max_examples=40)


@thorough
@sequences
def test_each_modes_flow_costs_what_scipy_finds(seed):
    for planner, _, _ in updates(seed):
        for mode in (planner, *planner.vehicles.values()):
            if len(sources := mode.flow.sources):
                costs = cost_matrix(mode.arcs)
                cheapest = costs[linear_sum_assignment(costs)].sum()
                assert costs[np.arange(len(sources)), sources].sum() == cheapest


@thorough
@sequences
def test_every_trip_is_one_that_its_escort_can_carry_out(seed):
    for _, snapshot, plan in updates(seed):
        jobs, transport, taken = (
            {job.id: job for job in snapshot.jobs},
            snapshot.transport,
            Counter(),
        )
        for escort in snapshot.escorts:
            if not (order := plan.orders.get(escort.id)) or order.job is None:
                continue
            mode, stops = transport.modes[escort.mode], order.stops
            own = [jobs[stop.job] for stop in stops if stop.is_pickup]
            assert (order.job, order.place) == stops[0][:2]
            assert load_of(mode, own).fits(mode.capacity)
            assert all(count_aboard(stops[at:]) for at in range(1, len(stops)))
            assert count_aboard(stops) == 0
            assert stops[-1].at < snapshot.now + UNREACHABLE
            for stop in stops:
                job = jobs[stop.job]
                if stop.is_pickup:
                    assert (stop.place, stop.at >= job.ready) == (job.origin, True)
                    taken[job.id] += job.escorts if mode.is_driven else 1
                else:
                    assert stop.place in (job.destination, *transport.handovers)
            if not any(escort.id in job.pinned for job in jobs.values()):
                assert all(transport.admits(escort.bound_to, stop.place) for stop in stops)
                assert not any(escort.id in job.forbidden for job in own)
                assert mode.is_driven or all(job.skills <= escort.skills for job in own)
                last_pickup = max(stop.at for stop in stops if stop.is_pickup)
                assert escort.shift_end is None or last_pickup <= escort.shift_end
        assert all(count == jobs[job].escorts for job, count in taken.items())


@thorough
@sequences
def test_every_order_and_way_has_a_reason_and_every_unassigned_job_a_cause(seed):
    for planner, snapshot, plan in updates(seed):
        assert all(describe(planner.reason(escort.id)) for escort in snapshot.escorts)
        for job in snapshot.jobs:
            forecast, cause = plan.forecasts[job.id], planner.cause(job.id)
            if forecast.pickup_at is None:
                assert describe(cause)
            if forecast.mode or forecast.via is not None:
                assert describe(planner.why_this_way(job.id))
        assert all(shortage.escorts_needed > 0 for shortage in planner.shortages())


@settings(max_examples=150)
@sequences
def test_pooling_never_keeps_everyone_waiting_when_someone_could_be_served_alone(seed):
    random = Random(seed)
    transport = any_transport(random)
    escorts = [any_escort(random, n, 0)._replace(breaks=(), free_at=0) for n in range(1, 4)]
    jobs = [
        any_job(random, n, 0)._replace(
            ready=0, due=None, pinned=frozenset(), forbidden=frozenset({n})
        )
        for n in range(1, 4)
    ]

    def serves_anyone(jobs):
        walks = transport.modes[ON_FOOT].ways
        plan = Planner().update(Snapshot(0, walks, Rules(), escorts, jobs, transport=transport))
        return any(order.job for order in plan.orders.values())

    assert serves_anyone(jobs) or not any(serves_anyone([job]) for job in jobs)
