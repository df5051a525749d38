import json

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from airports.rules.standards import ECAC
from dispatch.rules.times import Rules
from dispatch.simulation import play
from dispatch.simulation.day import load_day, save
from dispatch.simulation.generate import realistic_day
from dispatch.simulation.score import score
from dispatch.simulation.shifts import HOUR, standard_shift
from reports.staffing.curve import CurveSearch
from reports.staffing.pool import solve
from reports.staffing.proposal import shortfall
from reports.staffing.roster import RosterSearch
from reports.staffing.rough_model import rough_model_of
from reports.staffing.search import Level, ignore_progress
from reports.staffing.skill_shares import trained_shares
from reports.staffing.start_times import improve_starts
from reports.staffing.what_if import restaffed
from tests.days import day, escort, job, line


def shifts_at(*hours, skills=()):
    return [standard_shift(f"S{n}", "G1", hour * HOUR, skills) for n, hour in enumerate(hours)]


def roster_for(jobs, **options):
    search = RosterSearch(days=[day(jobs, [])], places=["G1"], patience=2, **options)
    return solve([search])[0]


@pytest.mark.slow
def test_the_fewest_escorts_reach_a_level_and_one_fewer_do_not():
    search = CurveSearch(layout=line(), passengers=14, days=2)
    (curve,) = solve([search])
    assert curve.fewest[Level.ADEQUATE] <= curve.fewest[Level.GOOD] <= curve.fewest[Level.STANDARD]
    for level, fewest in curve.fewest.items():
        for count in (fewest - 1, fewest):
            days = [search.day(count, seed) for seed in range(2)]
            assert level.reached([score(each, play(each)) for each in days]) is (count == fewest)
    assert all(
        p.wait_minutes.low <= p.wait_minutes.mean <= p.wait_minutes.high for p in curve.points
    )


@pytest.mark.slow
def test_findings_do_not_depend_on_the_number_of_workers():
    searches = [
        CurveSearch(layout=line(), passengers=n, days=2, policy="closest", levels=[Level.GOOD])
        for n in (4, 6)
    ]
    assert solve(searches, workers=2) == solve(searches)


def test_shaping_moves_shifts_to_the_work():
    busy = day([job(f"J{n}", 12 * HOUR + 600 * n) for n in range(12)], [])
    model = rough_model_of([busy], ECAC, Rules(), copies=2, seed=0)
    (start,) = improve_starts(model, [], shifts_at(5), np.ones(30), 200, 0, ignore_progress)
    assert 6 * HOUR <= start <= 12 * HOUR


def test_a_roster_is_the_known_minimum_on_a_day_that_can_be_checked_by_hand():
    # A transfer in the morning needs two, and neither can stay for a job ten hours later.
    roster = roster_for([job("J1", HOUR, escorts=2, skills=["transfer"]), job("J2", 11 * HOUR)])
    assert (len(roster.shifts), roster.reached) == (3, True)
    assert [shift.skills for shift in roster.shifts[:2]] == [("transfer",)] * 2


def test_a_passenger_beyond_any_roster_does_not_swell_it():
    roster = roster_for([job("J1", HOUR, due=HOUR + 60), job("J2", 2 * HOUR)])
    assert (len(roster.shifts), roster.reached, roster.scores[0].missed) == (1, False, 1)


def test_a_day_without_jobs_needs_no_shifts():
    assert roster_for([]).shifts == ()


def test_a_roster_asks_for_a_skill_about_as_often_as_the_staff_hold_it():
    needy = day([job("J0", skills=["transfer"]), *(job(f"J{n}") for n in range(1, 20))], [])
    trained = trained_shares([needy], [["transfer"]] * 3 + [[]] * 2)
    shifts = RosterSearch(days=[needy], places=["G1"], trained=trained).shifts([0] * 100)
    assert sum(bool(shift.skills) for shift in shifts) == pytest.approx(60, abs=2)


@pytest.mark.slow
def test_the_roster_command_writes_the_same_day_with_fewer_shifts_that_pass(tmp_path, capsys):
    before = realistic_day(line(), 40, seed=3, staffing=2)
    save(before, tmp_path / "day.json")
    call_command("roster", tmp_path / "day.json", out=tmp_path / "new.json.gz", workers=1)
    after, printed = load_day(tmp_path / "new.json.gz"), json.loads(capsys.readouterr().out)
    assert after.with_escorts(before.escorts) == before
    assert printed["shifts"] == len(after.escorts) < len(before.escorts)
    for shift in after.escorts:
        ((earliest, latest, seconds),) = [dict(pause).values() for pause in shift.breaks]
        hours = [(at - shift.start) / HOUR for at in (earliest, latest, shift.end)]
        assert (hours, seconds) == ([2.5, 5.5, 8], 1800)
    replayed = score(after, play(after))
    assert (replayed.standard_met, replayed.missed, replayed.faults) == (True, 0, ())
    assert printed["penalty"] == round(replayed.penalty, 2)


def test_the_roster_command_refuses_bad_paths_before_it_searches(tmp_path):
    with pytest.raises(CommandError, match="cannot read"):
        call_command("roster", tmp_path / "day.json")
    save(day(), tmp_path / "day.json")
    with pytest.raises(CommandError, match="there is no folder"):
        call_command("roster", tmp_path / "day.json", out=tmp_path / "no" / "new.json")


def test_the_shortfall_is_what_the_roster_lacks_in_hours_and_in_skills():
    proposed = shifts_at(0, 8, 8, 16)
    assert shortfall(proposed, []) == proposed
    assert shortfall(proposed, proposed) == []
    assert [shift.start for shift in shortfall(proposed, shifts_at(0, 4, 12, 16))] == [8 * HOUR]
    trained = shifts_at(8, skills=["transfer"])
    assert shortfall(trained, shifts_at(8)) == trained


@pytest.mark.parametrize(
    ("change", "start", "hours"),
    [
        (0, None, [0, 4, 8, 12]),
        (2, None, [0, 4, 4, 8, 12, 12]),
        (-2, None, [0, 8]),
        (1, 6, [0, 4, 6, 8, 12]),
        (-1, 9, [0, 4, 12]),
        (-9, None, []),
    ],
)
def test_a_what_if_adds_or_takes_away_shifts(change, start, hours):
    staffed = day(None, [escort(f"E{hour}", start=hour * HOUR) for hour in (0, 4, 8, 12)])
    shifts = restaffed(staffed, change, start and start * HOUR)
    assert sorted(shift.start // HOUR for shift in shifts) == hours
    assert len({shift.id for shift in shifts}) == len(hours)
