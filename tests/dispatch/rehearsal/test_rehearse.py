import json
from datetime import UTC, datetime

import pytest
from django.core.management import CommandError, call_command

from airports.models import Airport
from dispatch.rehearsal.rehearsal import rehearse
from dispatch.simulation import play
from dispatch.simulation.day import Day, load_outcome
from dispatch.simulation.documents import validate
from dispatch.simulation.score import score


def job(name, ready, origin, destination, **more):
    return {"id": name, "kind": "arrival", "announced": 0, "ready": ready} | {
        "from": origin,
        "to": destination,
        **more,
    }


BREAK = {"earliest": 600, "latest": 1500, "seconds": 300}
DAY = {
    "format": "escortops-day/1",
    "layout": {
        "places": [{"code": code, "kind": "gate"} for code in "ABCD"],
        "corridors": [{"from": a, "to": b, "seconds": 70} for a, b in ("AB", "BC", "CD")],
    },
    "escorts": [
        {"id": "E1", "place": "A", "start": 0, "end": 2400, "skills": ["lift"], "breaks": [BREAK]},
        {"id": "E2", "place": "D", "start": 130, "skills": ["lift"]},
    ],
    "jobs": [
        job("pair", 200, "B", "C", escorts=2, skills=["lift"], handling=20),
        job("moved", 500, "A", "B"),
        job("dropped", 600, "C", "D"),
        job("stays", 900, "D", "A", kind="departure", announced=900, due=1900, stay=True),
        job("hopeless", 100, "A", "B", skills=["juggling"]),
    ],
    "changes": [
        {"at": 300, "job": "moved", "ready": 700, "from": "C"},
        {"at": 400, "job": "dropped", "cancelled": True},
        {"at": 1200, "job": "pair", "cancelled": True},
    ],
}


@pytest.fixture
def run(db, tmp_path):
    def run(day=DAY, start="2026-06-01T04:00", *more):
        (tmp_path / "day.json").write_text(json.dumps(day))
        flags = ["--airport", "try", "--start", start, "--out", tmp_path / "out.json", *more]
        call_command("rehearse", tmp_path / "day.json", *flags, verbosity=0)
        return load_outcome(tmp_path / "out.json")

    return run


def test_a_rehearsal_is_possible_and_as_good_as_the_simulator(run, capsys):
    day = validate(Day, DAY)

    # The clocks go back ten minutes into this day.
    result = score(day, run(DAY, "2026-11-01T01:50-05:00", "--timezone", "America/Chicago"))

    assert (result.served, result.missed) == (3, 1)
    assert not result.faults
    assert result.penalty == pytest.approx(score(day, play(day)).penalty, abs=2)
    assert json.loads(capsys.readouterr().out)["served"] == 3
    airport = Airport.objects.get(code="TRY")
    assert sorted(airport.jobs.values_list("state", flat=True)) == [
        "cancelled",
        *["done"] * 3,
        "unserved",
    ]
    assert not airport.presences.filter(signed_out_at=None).exists()


def test_the_report_on_a_rehearsal_equals_its_score(run, capsys):
    expected = score(validate(Day, DAY), run()).as_json()
    capsys.readouterr()

    call_command("report", "--airport", "TRY", "--date", "2026-06-01", "--format", "json")

    report = json.loads(capsys.readouterr().out)
    for figure in ("served", "missed", "late_preboards", "mean_wait_minutes", "penalty"):
        assert report[figure] == expected[figure]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([DAY | {"jobs": [job("J", 0, "A", "Z")], "changes": []}], r"jobs\[0\]\.to"),
        ([DAY, "tomorrow"], "--start"),
        ([DAY, "2026-03-08T02:30", "--timezone", "America/Chicago"], "does not exist"),
        ([DAY, "2026-06-01T04:00", "--timezone", "Mars/Olympus"], "not a time zone"),
    ],
)
def test_bad_input_is_named_and_makes_no_airport(run, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        run(*arguments)

    assert not Airport.objects.exists()


def test_an_airport_in_use_is_left_alone(run, airport):
    with pytest.raises(CommandError, match="already exists"):
        run(DAY, "2026-06-01T04:00", "--airport", "TST")

    assert not airport.jobs.exists()


def test_an_interrupted_rehearsal_leaves_nothing_behind(db):
    def interrupt(done, total):
        if done >= 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rehearse(validate(Day, DAY), "TRY", datetime(2026, 6, 1, tzinfo=UTC), progress=interrupt)

    assert not Airport.objects.exists()
