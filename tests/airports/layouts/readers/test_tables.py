import gzip
import json
import math

import pytest

from airports.rules.layout_limits import MAX_PLACES
from tests.airports.layouts.files import errors, kinds, layout, read, walk

PLACES = "Gate,X,Y\nA1,0,0\nA2,60,0\nA3,120,0\n"
GRID = ",A1,A2,BAG\nA1,-,1,3\nA2,1,-,2\nBAG,3,2,-\n"


@pytest.mark.parametrize(
    "content",
    [
        "ref,lat,lon\nB14,51.5,-0.4\nB15,51.5009,-0.4\n",
        "Gates of T2\n\nGATE NO;Longitude;Latitude\nGate b 14;-0,4;51,5\nb15;-0,4;51,5009\n",
        "code\tX\tY\nB14\t-0.4\t51.5\nB15\t-0.4\t51.5009\n".encode("utf-16"),
        "name,x (ft),y (ft)\nB14,0,0\nB15,0,328\n",
        [{"gate": "B14", "x": 0, "y": 0}, {"gate": "B15", "x": 0, "y": 100}],
    ],
)
def test_a_list_of_gates_is_joined_by_an_estimate_however_it_is_written(content):
    draft = layout(content)
    assert kinds(draft) == {"B14": "gate", "B15": "gate"}
    assert [(c.seconds, c.estimated) for c in draft.corridors] == [(100, True)]


def test_kinds_are_read_from_other_peoples_words_or_else_from_names():
    rows = "1,Check-In,\n2,Curb,\n3,Bag drop,\n4,Elevator,\nX,,Baggage reclaim 2\nJ1,,\n7,Spa,\n"
    found = list(kinds(layout(f"code,type,name\n{rows}")).values())
    assert found == ["desk", "kerb", "desk", "lift", "baggage", "gate", "other"]


def test_corridors_may_follow_the_places_under_headings_of_their_own():
    corridors = "from,to,minutes,one way,type\na 1,A2,1.5,,\nA2,A3,,yes,\nA1,A3,0.1,,Escalator\n"
    draft = layout(f"{PLACES}\nCorridors\n{corridors}")
    assert (walk(draft, "A1", "A3"), walk(draft, "A3", "A1")) == (90 + 60, None)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("seconds", "90"),
        ("Walking time (min)", '"1,5"'),
        ("walk_time_min", "1.5"),
        ("WalkSeconds", "90"),
        ("time", "1:30"),
        ("time", "00:01:30"),
        ("time", "1 min 30 s"),
        ("time", "1.5 mins"),
        ("Distance (m)", "90"),
    ],
)
def test_a_time_is_read_in_the_unit_that_its_file_names(heading, cell):
    assert walk(layout(f"From,To,{heading}\nA1,A2,{cell}\n"), "A2", "A1") == 90


def test_a_time_with_no_unit_is_asked_about():
    assert [question.key for question in read(GRID)[0].open_questions] == ["unit"]
    assert walk(layout(GRID, unit="seconds"), "A1", "BAG") == 3


@pytest.mark.parametrize(
    "content",
    [f"Walking times in minutes\n\n{GRID}", "Minutes,A1,A2,BAG\nA1,0,1,3\nA2,,0,2\nBAG,,,0\n"],
)
def test_a_grid_of_times_keeps_only_the_corridors_that_it_needs_and_is_drawn_to_scale(content):
    draft = layout(content)
    assert kinds(draft) == {"A1": "gate", "A2": "gate", "BAG": "baggage"}
    assert sorted(corridor.seconds for corridor in draft.corridors) == [60, 120]
    assert math.dist(draft.places[0].point, draft.places[2].point) == pytest.approx(180, abs=2)


def test_times_that_differ_by_direction_stay_so():
    draft = layout("seconds,A1,A2\nA1,0,60\nA2,200,0\n")
    assert (walk(draft, "A1", "A2"), walk(draft, "A2", "A1")) == (60, 200)


def test_a_time_that_a_detour_beats_is_pointed_out():
    reading, draft = read(GRID.replace("3", "9"), unit="minutes")
    assert walk(draft, "A1", "BAG") == 180
    assert "1 time is longer" in reading.warnings[0].cause


def test_every_bad_row_is_listed_with_its_line_and_column():
    places = "code,x,y,from,to,seconds\nA1,0,0\nA2,far,0\na1,9,9\n,1,1\nA4,5,\n"
    reading, _draft = read(places + ",,,A1,Z9,5\n,,,A1,A2,-3\n")
    found = sorted((problem.line, problem.column) for problem in reading.errors)
    assert found == [(3, "x"), (4, "code"), (5, "code"), (6, "y"), (7, "to"), (8, "seconds")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("colour,size\nred,4\n", "No column was recognised"),
        ("code,x,y\n", "no places"),
        ("code,lat,lon\nA1,-122.4,37.6\n", "swapped"),
        ("from,to\nA1,A2\n", "Give a walking time"),
        ("code,aliases\nA1,\nA2,a 1\n", "would also mean"),
        ("code\n" + "".join(f"A{n}\n" for n in range(MAX_PLACES + 1)), "limit of 2,500"),
        ({"places": [{"code": "A"}], "corridors": 5}, "list of objects"),
        (b"\x1f\x8bnot gzip", "damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_makes_no_layout_is_refused_with_its_cause(content, cause):
    assert cause in errors(content)[0]


def test_a_gzipped_day_gives_its_layout_with_its_codes_as_they_are():
    places = [{"code": "Y-K-1", "kind": "gate"}, {"code": "w1", "kind": "gate"}]
    corridors = [{"from": "Y-K-1", "to": "w1", "seconds": 30, "one_way": True}]
    day = {"format": "escortops-day/1", "layout": {"places": places, "corridors": corridors}}
    draft = layout(gzip.compress(json.dumps(day).encode()))
    assert (walk(draft, "Y-K-1", "w1"), walk(draft, "w1", "Y-K-1")) == (30, None)


def test_corridors_imported_after_their_places_take_over_from_the_estimates():
    draft = layout("from,to,seconds\nA1,A2,100\ngate a2,A3,100\n", layout(PLACES))
    assert walk(draft, "A1", "A3") == 200
    assert draft.by_code()["A3"].x == 120


def test_places_alone_add_to_a_layout_unless_told_to_replace_it():
    current, more = layout(PLACES), "code,x,y\nDESK,0,200\n"
    assert walk(layout(more, current), "DESK", "A2") == 260
    assert list(kinds(layout(more, current, existing="replace"))) == ["DESK"]


def test_an_import_keeps_todays_closures_and_the_aliases_typed_here():
    content = PLACES + "from,to,seconds\nA1,A2,9\nA2,A3,9\n"
    current = layout(content)
    current.corridors[1].closed, current.places[0].aliases = True, ["Bus gate"]
    assert layout(content, current) == current


@pytest.mark.parametrize(
    ("rows", "seconds"),
    [
        ("A1,0,1,3,4\nA2,0,0,2,3\nA3,0,0,0,1\nA4,0,0,0,0", 240),
        ("A1,0,1,0,0\nA2,1,0,2,0\nA3,0,2,0,1\nA4,0,0,1,0", 240),
        ("A1,0,1,3,0\nA2,1,0,2,1\nA3,3,2,0,3\nA4,0,1,3,0", 1),
    ],
)
def test_zeros_that_fill_a_grid_are_blanks_and_a_rare_one_is_no_walk_at_all(rows, seconds):
    assert walk(layout(f"minutes,A1,A2,A3,A4\n{rows}"), "A4", "A1") == seconds


def test_totals_and_remarks_are_not_places():
    assert len(layout(PLACES + "Total,180,0\n").places) == 3
    grid = "A1,Minutes,A2,Notes\n0,A1,2,checked\n2,A2,0,\n2,Total,2,\n"
    assert [(c.ends, c.seconds) for c in layout(grid).corridors] == [({"A1", "A2"}, 120)]


def test_a_point_that_may_mark_thousands_of_seconds_is_asked_about():
    content = "from;to;seconds\nA1;A2;1.200\n"
    assert [question.key for question in read(content)[0].open_questions] == ["point"]
    assert walk(layout(content, point="thousands"), "A1", "A2") == 1200


def test_a_grid_may_have_other_places_along_its_top_than_down_its_side():
    draft = layout("Gate (minutes),Check-in,Baggage hall\nA1,4,6\nA2,5,7\n")
    assert kinds(draft) == {
        "A1": "gate",
        "A2": "gate",
        "Check-in": "desk",
        "Baggage hall": "baggage",
    }
    assert walk(draft, "Baggage hall", "A2") == 420


def test_a_row_of_a_grid_that_matches_no_column_is_pointed_out():
    reading, _draft = read(GRID.replace("BAG,3", "BGA,3"), unit="minutes")
    assert (reading.warnings[0].line, reading.warnings[0].cause[:15]) == (4, "“BGA” has a row")
