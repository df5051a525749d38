import json

import pytest

from airports.rules.transport import HandoverPlace
from dispatch.planner import Break, Escort, Job, Reason, Sighting
from dispatch.queries.reasons import CHOICES, SENTENCES, describe
from tests.dispatch.planner.corridor import (
    BUS_GATE,
    ISLAND,
    MINUTE,
    STAND,
    TARGETS,
    TRANSFER,
    carrying,
    planned,
    transport,
)

JOB = Job(1, 5, 6, 0, handling=20 * MINUTE, targets=TARGETS)
PAIR = JOB._replace(escorts=2)
NEAR, FAR = Escort(2, 5, 0), Escort(1, 8, 0)
CROWD = {"sightings": [Sighting(5, -n * MINUTE) for n in range(3)]}
RIDES = {"transport": transport()}
ZONES = {"transport": transport(zones={n: "west" if n < 3 else "east" for n in range(11)})}
WESTERN = NEAR._replace(bound_to=frozenset({"west"}))
LIFT, OFF_STAND = Escort(3, STAND, 0, mode="lift"), JOB._replace(origin=STAND)

# The reason of escort 1.
REASONS = {
    "in_time": ([FAR], [JOB._replace(ready=10 * MINUTE)]),
    "nearest": ([FAR, Escort(2, 0, 0)], [JOB]),
    "nearest_lacks_skill": ([FAR._replace(skills=TRANSFER), NEAR], [JOB._replace(skills=TRANSFER)]),
    "nearest_forbidden": ([FAR, NEAR], [JOB._replace(forbidden=frozenset({2}))]),
    "nearest_off_soon": ([FAR, NEAR._replace(shift_end=MINUTE)], [JOB]),
    "nearest_on_tighter_job": ([FAR, NEAR], [JOB, Job(2, 1, 9, 0, due=36 * MINUTE)]),
    "nearest_on_other_job": ([FAR, NEAR], [JOB, JOB._replace(id=2, origin=1)]),
    "nearest_held_back": ([Escort(1, 6, 0), NEAR._replace(skills=frozenset("abcd"))], [JOB]),
    "already_on_the_way": ([Escort(1, 7, 0, job=1), NEAR], [JOB]),
    "pinned": ([FAR, NEAR], [JOB._replace(pinned=frozenset({1}))]),
    "break_due": ([FAR._replace(breaks=(Break(0, MINUTE, 600),))], [JOB]),
    "break_in_lull": ([FAR._replace(breaks=(Break(0, 7200, 600),))], []),
    "standby": ([FAR], [], CROWD),
    "awaiting_partner": (
        [FAR, Escort(2, 0, 0)],
        [PAIR._replace(ready=30 * MINUTE), Job(2, 0, 4, 0)],
    ),
    "nearest_in_other_zone": ([FAR, WESTERN], [JOB], ZONES),
    "meets_at_handover": ([FAR, LIFT], [OFF_STAND], RIDES),
    "on_the_way": (
        [carrying(FAR, JOB._replace(id=2, origin=4))],
        [JOB._replace(mobility="walks")],
        RIDES,
    ),
    "not_needed": ([FAR, NEAR], [JOB]),
}

# The cause of job 1.
CAUSES = {
    "no_route": ([NEAR], [JOB._replace(destination=ISLAND)]),
    "cut_off": ([Escort(1, ISLAND, 0)], [JOB]),
    "flight_too_soon": ([NEAR], [JOB._replace(due=10 * MINUTE)]),
    "too_few_on_duty": ([NEAR], [PAIR]),
    "no_skill": ([NEAR], [JOB._replace(skills=TRANSFER)]),
    "all_forbidden": ([NEAR], [JOB._replace(forbidden=frozenset({2}))]),
    "shifts_or_breaks": ([NEAR._replace(shift_end=MINUTE)], [JOB]),
    "pinned_escort_late": ([Escort(1, 0, 600), NEAR], [JOB._replace(pinned=frozenset({1}))]),
    "others_first": ([NEAR], [JOB, Job(2, 5, 9, 0, due=25 * MINUTE)]),
    "all_busy": ([NEAR._replace(free_at=12 * MINUTE)], [JOB]),
    "too_far": ([Escort(1, 0, 0)], [JOB._replace(origin=10)]),
    "other_zones": (
        [FAR, WESTERN._replace(skills=TRANSFER)],
        [JOB._replace(skills=TRANSFER)],
        ZONES,
    ),
    "no_mode": ([NEAR], [OFF_STAND], RIDES),
    "handover_closed": (
        [WESTERN, FAR._replace(bound_to=frozenset({"east"}))],
        [JOB._replace(origin=0)],
        {
            "transport": transport(
                HandoverPlace(hours=()), {n: "west" if n < 3 else "east" for n in range(11)}
            )
        },
    ),
    "others_on_trip": (
        [NEAR._replace(mode="buggy")],
        [JOB._replace(id=n, mobility="rides", ready=-290 + n) for n in (0, 1)],
        RIDES,
    ),
    "legs_in_turn": (
        [LIFT, Escort(1, BUS_GATE, 12 * MINUTE)],
        [OFF_STAND._replace(destination=9, handling=0, due=25 * MINUTE)],
        RIDES,
    ),
}


def explained(escorts, jobs, more=None):
    return planned(escorts, jobs, **more or {})[0]


def stored(reason):
    return Reason(*json.loads(json.dumps(reason)))


@pytest.mark.parametrize("code", REASONS)
def test_an_escorts_order_has_the_reason_that_fits(code):
    reason = stored(explained(*REASONS[code]).reason(1))
    assert reason.code == code
    assert describe(reason).endswith(".")


@pytest.mark.parametrize("code", CAUSES)
def test_a_late_or_unassigned_job_has_the_cause_that_fits(code):
    cause = stored(explained(*CAUSES[code]).cause(1))
    assert cause.code == code
    assert describe(cause).endswith(".")


def test_every_sentence_has_a_case_here():
    assert REASONS.keys() | CAUSES.keys() == CHOICES.keys() | SENTENCES.keys()


def test_a_job_met_within_its_first_target_has_no_cause():
    assert explained([FAR], [JOB]).cause(1) is None


def test_a_reason_says_where_and_when_the_escort_is_free():
    planner = explained([Escort(1, 7, 3 * MINUTE), NEAR], REASONS["nearest_on_tighter_job"][1])
    assert describe(planner.reason(1)) == (
        "Free at G7 in 3 min, 2 min away; the nearest escort is needed for a tighter flight."
    )


def test_a_reason_stored_by_another_version_is_left_unsaid():
    assert describe(Reason("retired", {})) == ""


def test_distance_is_not_blamed_when_an_escort_on_the_spot_goes_to_another_passenger():
    overdue = JOB._replace(ready=-6 * MINUTE)
    planner = explained([FAR, NEAR], [overdue, Job(2, 1, 9, 0, due=36 * MINUTE)])
    assert planner.cause(1).code == "others_first"
