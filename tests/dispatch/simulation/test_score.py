import pytest

from airports.rules.standards import UK_CAA, WaitClass
from dispatch.rules.scoring import Result, tally
from dispatch.simulation.day import Outcome
from dispatch.simulation.score import is_adequate, is_good, score
from tests.days import day, escort, job

ARRIVING = WaitClass.ARRIVING_PREBOOKED
PAUSE = {"earliest": 0, "latest": 300, "seconds": 500}


def outcome(*pickups, breaks=()):
    return Outcome(
        pickups=[{"job": name, "at": at, "escorts": team} for name, at, *team in pickups],
        breaks=[{"escort": "E1", "start": start} for start in breaks],
    )


def test_the_penalty_is_minutes_waited_plus_late_preboardings_plus_misses():
    found = tally(
        [
            Result(ARRIVING, 0, 120, 1100, due=2000),
            Result(ARRIVING, 0, 240, 1101, due=2000),
            Result(ARRIVING, 0, 360, 2000, due=2000),
            Result(ARRIVING, 0, 900, 2001, due=2000),
            Result(ARRIVING, 0),
        ]
    )
    assert (found.served, found.late_preboards, found.missed) == (3, 2, 2)
    assert (found.mean_wait_minutes, found.longest_wait_minutes) == (4, 6)
    assert found.penalty == 12 + 60 + 200_000


@pytest.mark.parametrize(
    ("waits", "met"),
    [([300] * 8 + [600, 1200], True), ([300] * 7 + [301] * 3, False), ([0] * 99 + [1201], False)],
)
def test_a_standard_is_met_at_exactly_its_shares_and_minutes(waits, met):
    assert tally(Result(ARRIVING, 0, wait, wait) for wait in waits).standard_met is met


def test_another_standard_judges_the_same_waits_by_its_own_targets():
    results = [Result(ARRIVING, 0, 1000, 1000)]
    assert (tally(results).standard_met, tally(results, UK_CAA).standard_met) == (False, True)


def test_the_papers_levels_are_judged_over_all_the_days():
    clean, slow, lost = (tally([Result(ARRIVING, 0, at, at)]) for at in (0, 900, None))
    assert is_adequate([clean, lost])
    assert not is_adequate([lost, lost])
    assert is_good([clean, slow])
    assert not is_good([slow])
    assert not is_good([clean, lost])


def test_a_change_counts_up_to_the_pickup_and_no_later():
    changes = [{"at": 700, "job": "J1", "ready": 640}, {"at": 701, "job": "J1", "cancelled": True}]
    played = day(changes=changes)
    found = score(played, outcome(("J1", 700, "E1")))
    assert (found.served, found.mean_wait_minutes, found.faults) == (1, 1, ())
    assert score(played, outcome()).missed == 0


@pytest.mark.parametrize(
    ("played", "made", "fault"),
    [
        (day(), outcome(("J1", 599, "E1")), "not yet announced and ready"),
        (day([job(announced=700)]), outcome(("J1", 600, "E1")), "not yet announced and ready"),
        (day(), outcome(("J9", 600, "E1")), "J9 is not a job"),
        (day(), outcome(("J1", 600, "E9")), "E9 has no shift"),
        (day(), outcome(("J1", 600, "E1"), ("J1", 900, "E1")), "J1 has 2 pickups"),
        (day([job(escorts=2)]), outcome(("J1", 600, "E1", "E1")), "needs 2 escorts"),
        (day([job(skills=["sign"])]), outcome(("J1", 600, "E1")), "lacks the skill 'sign'"),
        (day(None, [escort(place="G4", start=421)]), outcome(("J1", 600, "E1")), "cannot walk"),
        (day(None, [escort(end=599)]), outcome(("J1", 600, "E1")), "shift ends too soon"),
        (day([job(handling=661)], [escort(end=600)]), outcome(("J1", 600, "E1")), "ends too soon"),
        (
            day([job(stay=True, due=2000), job("J2", origin="G3")]),
            outcome(("J1", 600, "E1"), ("J2", 1999, "E1")),
            "not free at 1999 for J2",
        ),
        (day(None, [escort(breaks=[PAUSE])]), outcome(), "has 1 breaks and took 0"),
        (day(None, [escort(breaks=[PAUSE])]), outcome(breaks=[301]), "outside its window"),
        (
            day(None, [escort(place="G3", breaks=[PAUSE])]),
            outcome(("J1", 619, "E1"), breaks=[60]),
            "cannot walk to J1",
        ),
        (
            day(changes=[{"at": 5, "job": "J1", "cancelled": True}]),
            outcome(("J1", 600, "E1")),
            "already cancelled",
        ),
    ],
)
def test_what_could_not_have_happened_is_a_fault(played, made, fault):
    (found,) = score(played, made).faults
    assert fault in found


def test_a_walk_may_be_split_around_a_break():
    played = day(None, [escort(place="G3", breaks=[PAUSE])])
    assert score(played, outcome(("J1", 620, "E1"), breaks=[60])).faults == ()
