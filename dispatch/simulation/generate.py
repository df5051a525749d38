"""Seeded days on any layout: the paper's, and realistic ones."""

from random import Random

import numpy as np

from dispatch.rules.times import Rules
from dispatch.simulation.day import DAY_FORMAT, Day, Escort, Job, Layout
from dispatch.simulation.shifts import cover, standard_shift, workload
from dispatch.simulation.traffic import TRANSFER, Traffic, Zones, realistic_traffic

# The paper's passengers give an hour's notice, or five minutes, and have 45 to 132 minutes to
# change planes. Arrivals stop early enough for the longest layover to end inside its 8-hour shift.
PAPER_SHORT_NOTICE_SHARE = 0.05
NOTICE_MINUTES, SHORT_NOTICE_MINUTES = 60, 5
LAYOVER_MINUTES = (45, 132)
ARRIVAL_WINDOW_MINUTES = 8 * 60 - LAYOVER_MINUTES[1]

# Escorts on duty for each one who is with a passenger: the rest walk, rest or stand by.
COMFORTABLE_STAFFING = 1.2
# Banks whose passengers, early and late ones included, fill about eight hours.
SHIFT_BANKS = {4.0: 1, 6.0: 1, 8.0: 1, 10.0: 1}


def paper_day(
    layout: Layout,
    passengers: int,
    escorts: int,
    seed: int,
    short_notice: float = PAPER_SHORT_NOTICE_SHARE,
) -> Day:
    """Return connections between random gates, with escorts who stay until the flight leaves.

    A seed gives the same passengers whatever the number of escorts and the short-notice share.
    """
    gates = Zones.of(layout).gates
    random, posts = Random(seed), Random(f"escorts {seed}")
    shortest, longest = LAYOVER_MINUTES
    minutes = sorted(random.randint(0, ARRIVAL_WINDOW_MINUTES) for _ in range(passengers))
    jobs = []
    for number, minute in enumerate(minutes, 1):
        ready = 60 * (NOTICE_MINUTES + minute)
        prebooked = random.random() >= short_notice
        origin, destination = random.sample(gates, 2)
        job = Job(
            id=f"J{number}",
            kind="connection",
            announced=ready - 60 * (NOTICE_MINUTES if prebooked else SHORT_NOTICE_MINUTES),
            ready=ready,
            origin=origin,
            destination=destination,
            due=ready + 60 * round(random.triangular(shortest, longest, shortest)),
            stay=True,
            prebooked=prebooked,
        )
        jobs.append(job)
    return Day(
        format=DAY_FORMAT,
        name=f"The paper's model, {passengers} passengers, seed {seed}",
        costs="paper",
        layout=layout.on_foot(),
        escorts=tuple(
            Escort(id=f"E{number + 1}", place=posts.choice(gates), start=0)
            for number in range(escorts)
        ),
        jobs=tuple(jobs),
    )


def realistic_day(
    layout: Layout, passengers: int, seed: int, staffing: float = COMFORTABLE_STAFFING
) -> Day:
    """Return banks of flights with bookings, delays and gate changes, and shifts to serve them."""
    return staffed_day(layout, realistic_traffic(layout, passengers, seed), staffing)


def mixed_shift(layout: Layout, passengers: int, escorts: int, seed: int) -> Day:
    """Return eight hours of realistic traffic, with trained escorts who are on duty throughout."""
    desks = Zones.of(layout).desks
    return _day_of(layout, realistic_traffic(layout, passengers, seed, SHIFT_BANKS)).with_escorts(
        Escort(id=f"E{number + 1}", place=desks[number % len(desks)], start=0, skills=(TRANSFER,))
        for number in range(escorts)
    )


def staffed_day(layout: Layout, traffic: Traffic, staffing: float = COMFORTABLE_STAFFING) -> Day:
    """Return the day of this traffic, with `staffing` escorts for each one's worth of work."""
    day = _day_of(layout, traffic)
    return day.with_escorts(shifts_for(day, staffing))


def shifts_for(day: Day, staffing: float) -> list[Escort]:
    """Return standard shifts on foot, of which two in three are trained for transfers."""
    work = workload(day, Rules())
    # Quiet hours need proportionally more slack, as in any queue.
    starts = cover(staffing * work + np.sqrt(work) + (work > 0))
    desks = Zones.of(day.layout).desks
    return [
        standard_shift(
            f"E{number + 1}",
            desks[number % len(desks)],
            start,
            [] if number % 3 == 2 else [TRANSFER],
        )
        for number, start in enumerate(starts)
    ]


def _day_of(layout: Layout, traffic: Traffic) -> Day:
    return Day(
        format=DAY_FORMAT,
        name=f"A generated day, {len(traffic.journeys)} passengers",
        costs="ecac",
        layout=layout.on_foot(),
        escorts=(),
        jobs=tuple(journey.job for journey in traffic.journeys),
        changes=traffic.changes,
    )
